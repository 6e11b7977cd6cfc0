"""The script, styles and page that draw frames in a browser, for a replay and for the app."""

from pathlib import Path

_FOLDER = Path(__file__).parent


def asset(name: str) -> str:
    """The text of a file that ships in this package."""
    return (_FOLDER / name).read_text(encoding="utf-8")


def views_script() -> str:
    """The files in `views/` as one script, which defines the class `Views`.

    They are joined and not imported, since a replay is a single file and the app sends text.
    """
    panels = sorted(f"panels/{path.name}" for path in _FOLDER.glob("views/panels/*.js"))
    names = ["colours.js", "sheet.js", "shared.js", *panels, "titles.js", "layout.js", "main.js"]
    return "\n".join(asset(f"views/{name}") for name in names)
