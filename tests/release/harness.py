"""Records a release's short runs and its public surface.

    python -m tests.release.harness [COMMIT]

Run that with the release installed, and it writes a new fixture. The release needs a module of
cases beside this one, with `CASES`, `PACKAGES`, `disturbed` and `facts`. Give its commit if it
has the same version number as the release before.
"""

import dataclasses
import hashlib
import importlib
import inspect
import json
import sys

import numpy as np
import typer.main

import swaynet
from swaynet import OpinionModel
from tests.helpers import FIXTURES


def cases_of(release):
    """`release` is a version such as 0.3.0, or a commit."""
    name = "_".join(release.split(".")[:2])
    return importlib.import_module(f"tests.release.cases_{name}")


def trajectory(cases, name):
    """A digest of a run that changes a parameter and its opinions on the way."""
    parameters = dict(cases.CASES[name])
    model = parameters.pop("model_class", OpinionModel)(**parameters, ticks_per_step=300, rng=7)
    model.run(700)
    model.tolerance += 0.1
    model.run(200)
    model.opinions = cases.disturbed(model.opinions)
    model.run(600)
    rows = model.datacollector.model_vars
    kept = [rows[column] for column in ("tick", "spread", "mean_opinion", "acceptance_rate")]
    text = json.dumps(cases.facts(model, kept), default=np.generic.item)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def arguments_of(function):
    """Each named argument's position, or None for a keyword, and its default."""
    return {
        name: [
            None if p.kind is p.KEYWORD_ONLY else place,
            repr(p.default) if isinstance(p.default, str | int | float | None) else "",
        ]
        for place, (name, p) in enumerate(inspect.signature(function).parameters.items())
        if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    }


def surface(packages):
    from swaynet.cli import _app
    from swaynet.server import routes

    names, arguments = [], {}
    for package in packages:
        module = importlib.import_module(f"swaynet{package}")
        for name in module.__all__:
            path, value = f"{module.__name__}:{name}", getattr(module, name)
            names.append(path)
            if inspect.isfunction(value):
                arguments[path] = arguments_of(value)
            for member in _own_members(value):
                names.append(f"{path}.{member}")
                if inspect.isroutine(method := getattr(value, member, None)):
                    arguments[f"{path}.{member}"] = arguments_of(method)
    commands = typer.main.get_command(_app).commands
    return {
        "keywords": arguments_of(OpinionModel),
        "parameters": OpinionModel(rng=1).parameters,
        "names": sorted(names),
        "arguments": arguments,
        "flags": {
            name: sorted(flag for p in command.params for flag in p.opts + p.secondary_opts)
            for name, command in commands.items()
        },
        "routes": [route.path for route in routes],
        "summary": list(OpinionModel(minority_threshold=0.5, rng=1).summary()),
    }


def _own_members(value):
    ours = [cls for cls in getattr(value, "__mro__", ()) if cls.__module__.startswith("swaynet")]
    members = {name for cls in ours for name in vars(cls) if not name.startswith("_")}
    if dataclasses.is_dataclass(value):
        members |= {field.name for field in dataclasses.fields(value)}
    return members


if __name__ == "__main__":
    version = sys.argv[1] if len(sys.argv) > 1 else swaynet.__version__
    cases = cases_of(version)
    record = {
        "swaynet": version,
        "trajectories": {name: trajectory(cases, name) for name in cases.CASES},
        **surface(cases.PACKAGES),
    }
    with open(FIXTURES / f"release-{version}.json", "x") as file:
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items()]
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
