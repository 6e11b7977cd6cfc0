site_name: swaynet
site_dir: out/site
use_directory_urls: false
strict: true
validation: { omitted_files: warn, anchors: warn, unrecognized_links: warn }
exclude_docs: "*.py\n__pycache__/"
extra_css: [site.css]
hooks: [docs/hooks.py]
theme:
  name: material
  font: false  # so that a reader's browser asks nobody else for anything
  features: [content.code.copy, navigation.sections]
markdown_extensions: [md_in_html, pymdownx.highlight, pymdownx.superfences, { toc: { permalink: true } }]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            heading_level: 3
            show_source: false
            show_bases: false
            members_order: source
            filters: ["!^_"]
nav:
  - Home: index.md
  - Learn:
      - tutorial.md
      - app.md
      - model.md
      - Labs:
          - labs/1-tolerance.md
          - labs/2-sweep.md
          - labs/3-strategy.md
          - labs/4-own-network.md
          - labs/5-voters.md
          - labs/6-listeners.md
          - labs/7-campaign.md
      - lesson-plan.md
  - Do:
      - usage.md
      - networks.md
      - sweeps.md
      - compiled.md
      - listeners.md
      - classics.md
      - own-model.md
      - campaigns.md
      - teaching.md
  - Look up:
      - parameters.md
      - api.md
      - reproduction.md
      - findings.md
      - performance.md
      - leap-error.md
      - odd.md
      - architecture.md
      - CONTRIBUTING.md
