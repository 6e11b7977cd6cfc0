"""MkDocs hooks: the README as the first page, the labs as pages, replays, and equations."""

import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import griffe
from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from swaynet import OpinionModel
from swaynet.replay import record

# Else the API reference would show these attributes as methods.
griffe.stdlib_decorators["swaynet.parameters.giving_way.gives_way"] = {"property"}

ROOT = Path(__file__).parent.parent
REPLAYS = {
    "compromise": (
        "Open minds",
        "Everyone pulls their own way, and the efforts cancel out.",
        60_000,
        [{"tolerance": 1.5}],
    ),
    "polarisation": (
        "Why do camps form?",
        "Two narrow-minded societies from one start. Seeking influence drives one to the edges.",
        300_000,
        [{"tolerance": 0.5, "rule": rule} for rule in ("influence", "random")],
    ),
    "voters": (
        "Voters",
        "With two opinions, seeking influence lets a chance lead snowball.",
        100_000,
        [{"dynamics": "voter", "rule": rule} for rule in ("influence", "random")],
    ),
}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    def add(name: str, content: str | bytes) -> None:
        files.append(File.generated(config, name, content=content))

    for page, source in {"index.md": "README.md", "CONTRIBUTING.md": "CONTRIBUTING.md"}.items():
        add(page, (ROOT / source).read_text("utf-8").replace("](docs/", "]("))
    for name in "LICENSE", "CITATION.cff":
        add(name, (ROOT / name).read_bytes())
    for lab in sorted(ROOT.glob("docs/labs/*.ipynb")):
        add(f"labs/{lab.stem}.md", _lab_as_page(lab))
    for name in REPLAYS:
        add(f"replays/{name}.html", _replay(name))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    """The pages are written to read well in a repository too. This makes the most of a site."""
    markdown = markdown.replace("](../README.md", "](index.md")
    markdown = re.sub(r"\]\((labs/[\w-]+)\.ipynb\)", r"](\1.md)", markdown)
    markdown = re.sub(r"<!-- replay: (\w+) -->", lambda found: _frame(found[1]), markdown)
    markdown = re.sub(r"<!-- code: (\S+) -->", lambda found: _code(found[1]), markdown)
    # Browsers set MathML themselves, so an equation needs no script, font or internet.
    return re.sub(r"(?s)```math\n(.*?)```", lambda found: _equation(found[1]), markdown)


def _code(path: str) -> str:
    code = (ROOT / path).read_text("utf-8")
    return (
        f'<details markdown="1">\n<summary>The code</summary>\n\n```python\n{code}```\n\n</details>'
    )


def _equation(latex: str) -> str:
    mathml = convert(latex, display="block")
    return f'<div style="overflow-x: auto; padding: 0.5em 0">{mathml}</div>'


def _frame(name: str) -> str:
    title, _, _, runs = REPLAYS[name]
    # Any wider, and a run's panels would share one row of this height.
    rows = sum(2 if run.get("dynamics") == "voter" else 3 for run in runs)
    style = f"width: 100%; max-width: 740px; height: {200 + 216 * rows}px; border: 0"
    return f'<iframe src="replays/{name}.html#end" title="{title}" style="{style}"></iframe>'


def _lab_as_page(lab: Path) -> str:
    parts = []
    for cell in json.loads(lab.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"])
        parts.append(f"```python\n{source}\n```" if cell["cell_type"] == "code" else source)
    parts.append(f"To work on this lab, [download the notebook](./{lab.name}).")
    return "\n\n".join(parts)


def _replay(name: str) -> bytes:
    title, caption, ticks, runs = REPLAYS[name]
    models = [OpinionModel(**settings, leap="auto", rng=1) for settings in runs]
    with TemporaryDirectory() as folder:
        path = Path(folder) / "replay.html"
        record(*models, ticks=ticks).save(path, title=title, caption=caption)
        return path.read_bytes()
