"""A flag for every model parameter, made from the parameter table."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

import typer

from swaynet.cli._help import literally
from swaynet.parameters.catalogue import OURS, Catalogue
from swaynet.parameters.parameter import Parameter, as_text
from swaynet.parameters.table import PARAMETERS

Command = Callable[..., None]
ModelName = Annotated[
    str | None,
    typer.Option(
        "--model",
        metavar="NAME|FILE.py:CLASS",
        help="One that `swaynet models` lists, or your own. With --help, shows its flags.",
        show_default="the paper's",
    ),
]

CHOSEN = "model class"  # the key of --model's class in a context's object
_USUAL = ("n_agents", "network", "opinions", "tolerance", "rule", "leap")  # shown first
_METAVARS = {int: "N", float: "X", str: "TEXT", tuple: "X,X,...", object: "FILE|NAME"}


def _option(parameter: Parameter, default: object, is_usual: bool) -> inspect.Parameter:
    """A keyword argument from which Typer makes this parameter's flag."""
    text = literally(parameter.help)
    if parameter.words or parameter.name not in PARAMETERS:
        text += literally(f" Takes {parameter.allowed}.")
    is_plain = isinstance(default, str | int | float | tuple) and default is not False
    shown: Any = as_text(default) if is_plain else False
    panel = None if is_usual else parameter.group
    style = {"help": text, "rich_help_panel": panel, "show_default": shown}
    if parameter.kind is bool:
        flags = parameter.flag
        if default is not False:
            flags += f"/--no-{parameter.flag[2:]}"
        annotation: Any = Annotated[bool | None, typer.Option(flags, **style)]
    elif parameter.name == "traits":  # may be repeated
        annotation = Annotated[list[str] | None, typer.Option(metavar="FILE|TEXT", **style)]
    elif parameter.name == "where":  # likewise
        annotation = Annotated[list[str] | None, typer.Option(metavar="COLUMN=VALUE", **style)]
    elif parameter.name == "interventions":  # likewise
        option = typer.Option("--at", parameter.flag, metavar="TICK:NAME=VALUE", **style)
        annotation = Annotated[list[str] | None, option]
    else:
        # Taken as text, so that a bad value gets the same message as it does in Python.
        option = typer.Option(parameter.flag, metavar=_METAVARS[parameter.kind], **style)
        annotation = Annotated[str | None, option]
    return inspect.Parameter(
        parameter.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def with_flags(names: Iterable[str], catalogue: Catalogue = OURS) -> Callable[[Command], Command]:
    """Show Typer one option per parameter in place of the command's **keywords."""
    defaults = catalogue.defaults_for({})

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_them(**flags: object) -> None:
            command(**flags)

        *own, _ = inspect.signature(inspect.unwrap(command)).parameters.values()
        usual = () if catalogue.is_custom else _USUAL
        options = [_option(catalogue[name], defaults[name], name in usual) for name in names]
        signature = inspect.Signature([*own, *options])
        with_them.__signature__ = signature  # type: ignore[attr-defined]
        with_them.__annotations__ = {name: p.annotation for name, p in signature.parameters.items()}
        return with_them

    return decorate


def given_parameters(flags: Mapping[str, Any], catalogue: Catalogue = OURS) -> dict[str, Any]:
    """The values of the flags that were given. Repeats of one are joined by semicolons."""
    flags = {n: "; ".join(v) or None if isinstance(v, list) else v for n, v in flags.items()}
    return {
        name: catalogue[name].parse(value) if isinstance(value, str) else value
        for name, value in flags.items()
        if value is not None
    }
