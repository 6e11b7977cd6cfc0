"""`swaynet labs`"""

from pathlib import Path
from typing import Annotated

import typer

from swaynet.cli._terminal import prepare_folder

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the labs inside the package, and a checkout has them in its docs.
_HOMES = (_PACKAGE / "_labs", _PACKAGE.parent / "docs" / "labs")


def labs(folder: Annotated[Path, typer.Argument(help="Where to put the notebooks.")]) -> None:
    """Copy the teaching notebooks and their solutions. Files already there are kept."""
    home = next(path for path in _HOMES if path.is_dir())
    for source in sorted([*home.glob("*.ipynb"), *home.glob("solutions/*.ipynb")]):
        copy = folder / source.relative_to(home)
        prepare_folder(copy.parent)
        if copy.exists():
            print(f"Kept {copy}")
        else:
            copy.write_bytes(source.read_bytes())
            print(f"Wrote {copy}")
