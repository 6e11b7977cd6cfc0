"""An MkDocs hook that makes the README the site's first page."""

from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent


def on_files(files, config):
    readme = (ROOT / "README.md").read_text("utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))
    for name in "LICENSE", "CITATION.cff":
        files.append(File.generated(config, name, abs_src_path=str(ROOT / name)))
    return files
