"""`swaynet inspect`"""

import json
from typing import Annotated

import typer

from swaynet._errors import InputError
from swaynet.cli._flags import given_parameters, with_flags
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.table import DATA_PARAMETERS, NETWORKS


@with_flags([name for name in DATA_PARAMETERS if name != "network"])
def inspect(
    file: Annotated[str, typer.Argument(help="A network, in any format that `run` reads.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    **flags: object,
) -> None:
    """Show what would be read from a network's file, without running anything."""
    if file in NETWORKS:
        raise InputError(f"{file} is generated, and inspect is for files.")
    values = OURS.check_all(given_parameters(flags) | {"network": file})

    from swaynet.io.description import describe, facts
    from swaynet.io.inputs import read_inputs

    inputs = read_inputs(values)
    lines = (f"{title:<17}{text}" for title, text in describe(inputs))
    print(json.dumps(facts(inputs)) if as_json else "\n".join(lines))
