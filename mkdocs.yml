site_name: swaynet
site_dir: out/site
use_directory_urls: false
strict: true
validation: { omitted_files: warn, anchors: warn, unrecognized_links: warn }
exclude_docs: "*.py\n__pycache__/"
hooks: [docs/home_page.py]
theme:
  name: material
  font: false  # so that a reader's browser asks nobody else for anything
  features: [content.code.copy]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences, { toc: { permalink: true } }]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            members_order: source
            filters: ["!^_"]
nav:
  - Home: index.md
  - model.md
  - usage.md
  - compiled.md
  - listeners.md
  - classics.md
  - campaigns.md
  - parameters.md
  - networks.md
  - sweeps.md
  - Teaching: teaching.md
  - reproduction.md
  - findings.md
  - performance.md
  - odd.md
  - api.md
  - architecture.md
