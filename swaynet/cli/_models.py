"""`swaynet models`, and the flags that `--model` brings to a command."""

import inspect
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import typer

from swaynet.cli._flags import CHOSEN, Command, with_flags
from swaynet.cli._help import PlainCommand, literally
from swaynet.parameters.custom import catalogue_of
from swaynet.parameters.table import PARAMETERS

if TYPE_CHECKING:
    from swaynet import OpinionModel


def models() -> None:
    """List the published models that come installed."""
    from swaynet.classics._names import LIBRARY
    from swaynet.model.measures import summary_of

    for name, cls in LIBRARY.items():
        print(f"{name:<22}{summary_of(cls)}")
    print("\nRun one with `swaynet run --model NAME`. Add --help to see its parameters.")


class TakesModel(PlainCommand):
    """The flags depend on the model, so it is found before they are parsed."""

    # Typer keeps the type of a context private.
    def make_context(
        self, info_name: str | None, args: list[str], parent: Any = None, **extra: Any
    ) -> Any:
        if (cls := _model_in(args)) is None:
            return super().make_context(info_name, args, parent, **extra)
        catalogue = catalogue_of(cls)
        first = list(catalogue.declared)
        for each in first:
            catalogue[each] = replace(catalogue[each], group=cls.__name__)
        app = typer.Typer(add_completion=False)
        command = inspect.unwrap(cast(Command, self.callback))
        usual = [name for name in PARAMETERS if any(name == each.name for each in self.params)]
        flagged = with_flags(dict.fromkeys([*first, *usual]), catalogue)(command)
        about = f"{inspect.getdoc(command)}\n\n{inspect.cleandoc(cls.__doc__ or '')}"
        app.command(cls=PlainCommand, help=literally(re.sub(r"(?<=\S)\n(?=\S)", " ", about)))(
            flagged
        )
        extra["obj"] = {CHOSEN: cls}
        return typer.main.get_command(app).make_context(info_name, args, parent, **extra)


def _model_in(words: list[str]) -> "type[OpinionModel] | None":
    """The class that --model or --resume names. A checkpoint may name a classic, but no file."""
    name, checkpoint = _value_of("--model", words), _value_of("--resume", words)
    if name is None and checkpoint is None:
        return None
    from swaynet.classics._names import LIBRARY, find_model
    from swaynet.model.checkpoints import model_in

    if name is not None:
        return find_model(name)
    module, saved_name = model_in(Path(str(checkpoint))) or ("", "")
    if not module.startswith("swaynet."):  # wherever in the library it then stood
        return None
    return next((cls for cls in LIBRARY.values() if cls.__name__ == saved_name), None)


def _value_of(flag: str, words: list[str]) -> str | None:
    """What follows a flag, after a space or an equals sign."""
    apart = [part for w in words for part in (w.split("=", 1) if w.startswith(f"{flag}=") else [w])]
    return dict(pairwise(apart)).get(flag)
