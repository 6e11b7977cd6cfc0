"""Saving a model's parts, and restoring them. `_archive.py` has the file's form."""

import os
import warnings
from contextvars import ContextVar
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from swaynet._errors import InputError
from swaynet._ownership import is_ours
from swaynet.agents._classes import BEHAVIOUR, HOOKS
from swaynet.io import traits
from swaynet.model import _mesa, _settings
from swaynet.model._parts import parts_of
from swaynet.model.checkpoints import _archive
from swaynet.model.checkpoints._archive import Saved
from swaynet.model.checkpoints._packing import Packer, origin_of
from swaynet.model.checkpoints._unpacking import Unpacker, restore_bits
from swaynet.parameters.values import Given

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Model = TypeVar("Model", bound="OpinionModel")
Json = Any
Header = dict[str, Json]

# Loading calls the class as usual, so that a subclass's own __init__ runs.
# This carries the saved society past it to OpinionModel.__init__.
_loading: ContextVar[Saved | None] = ContextVar("loading", default=None)


def claim() -> Saved | None:
    """The checkpoint that is being loaded, if any. Only the first model to ask gets it."""
    saved = _loading.get()
    _loading.set(None)
    return saved


def save(model: "OpinionModel", path: Path) -> None:
    """Write a checkpoint, and warn of the user's data that it cannot hold."""
    parts = parts_of(model)
    engine, roster, history = parts.engine, parts.roster, parts.history
    packer = Packer(model)
    (rows, film), replaced = history.save(packer), parts.stepper.collector
    classes, class_numbers = np.unique(roster.class_names(), return_inverse=True)
    not_own = {"_swaynet", *parts.stepper.mesas_attributes, *parts.arguments.hidden}
    own = {name: value for name, value in vars(model).items() if name not in not_own}
    parts.society.check_has_state()
    model_name = parts.arguments.catalogue.model_name
    header = {
        "model": [type(model).__module__, model_name] if model_name else None,
        "parameters": stored_parameters(model),
        "seed": model.seed,
        "classes": _custom_classes(model),
        "node_classes": classes.tolist(),
        "own_methods": roster.own_methods(),
        "model_attributes": packer.pack_attributes("model", own),
        "agent_attributes": [
            [index, packer.pack_attributes("agent", attributes)]
            for index, attributes in roster.own_attributes()
        ],
        "unkept": sorted(packer.unkept | packer.code),
        "counters": asdict(parts.clock) | {"running": model.running},
        # Stored, because another release may choose its automatic leaps differently.
        "leap_ceiling": engine.state.settings.leap,
        "rng": model.rng.bit_generator.state,
        "rng_origin": origin_of(model.rng.bit_generator),
        "agent_order": _order_of_agents(model),
        "random": model.random.getstate(),
        "replaced_collector": replaced and _mesa.save_rows(replaced, packer),
        **_mesa.save_clock(model),
        **rows,
    }
    header["shared"] = packer.finish()
    arrays = {f"engine_{name}": array for name, array in engine.save().items()}
    arrays |= {"film": film, "node_classes": class_numbers.astype(np.int32)}
    if engine.tally.is_updating:
        arrays["next_state"] = parts.society.traits.next_state
    _archive.write(path, header, arrays, parts.society.save())
    _name_what_is_lost(packer)


def _order_of_agents(model: "OpinionModel") -> list[int] | None:
    """Their ids, if `model.agents` has been shuffled or sorted in place."""
    order = [agent.unique_id for agent in model.agents] if parts_of(model).roster.made else []
    return None if order == sorted(order) else order


def _name_what_is_lost(packer: Packer) -> None:
    lost = sorted(packer.unkept)
    lost += [f"the data that the function {title} holds" for title in sorted(packer.code_with_data)]
    lost += [f"some values of the reporter {name}" for name in sorted(packer.unkept_columns)]
    if lost:
        warnings.warn(
            f"A checkpoint cannot keep {', '.join(lost)}. It holds numbers, text, arrays, agents, "
            "random generators, and the standard containers of those.",
            stacklevel=4,
        )


def stored_parameters(model: "OpinionModel") -> dict[str, object]:
    """The parameters as plain values. Data given as Python objects is only named."""
    values = model.parameters
    if isinstance(values["traits"], dict):
        values["traits"] = traits.as_text(values["traits"]) or values["traits"]
    for name in ("network", "opinions", "traits"):
        if isinstance(values[name], os.PathLike):
            values[name] = os.fspath(values[name])
        elif not isinstance(values[name], str | None):
            values[name] = f"<{type(values[name]).__name__}>"
    return values


def _custom_classes(model: "OpinionModel") -> list[str]:
    """The names of the user's classes, which `load` must be given again."""
    classes = {type(model), *map(type, parts_of(model).roster.made)}
    return sorted(cls.__name__ for cls in classes if not is_ours(cls))


def load(cls: type[Model], path: Path, arguments: Given, own_keywords: set[str]) -> Model:
    """Build the model by calling its class, and then put the saved state into it."""
    saved = _archive.read(path, cls)
    for name in sorted(arguments.keys() & {*saved.values, "rng", "seed"}):
        if name not in own_keywords:
            raise InputError(f"{name} comes from the checkpoint. Change it after loading.")
    _loading.set(saved)
    try:
        model = cls(**arguments)  # type: ignore[arg-type]
    finally:
        _loading.set(None)
    _check_code(model, saved, path)
    for title in sorted(_restore(model, saved).without_factory):
        warnings.warn(f"{path} could not keep the default_factory in {title}.", stacklevel=3)
    owners = {"model": [model], "agent": parts_of(model).roster.made}
    for kind, _, name in (title.partition(".") for title in saved.header["unkept"]):
        if name not in HOOKS + BEHAVIOUR and not any(hasattr(each, name) for each in owners[kind]):
            warnings.warn(f"{path} could not keep {kind}.{name}, so set it again.", stacklevel=3)
    for name in arguments.keys() & saved.header["model_attributes"].keys():
        now = getattr(model, name)
        if isinstance(now, str | int | float) and now != arguments[name]:
            warnings.warn(
                f"{path} was saved with {name} = {now!r}, which replaces the one given. "
                "Change it after loading.",
                stacklevel=3,
            )
    return model


def _check_code(model: "OpinionModel", saved: Saved, path: Path) -> None:
    """Refuse classes or reporters other than those with which the model was saved."""
    header, parts = saved.header, parts_of(model)
    society, roster, history = parts.society, parts.roster, parts.history
    replaced, then_replaced = parts.stepper.collector, header["replaced_collector"]
    compared = [
        ("classes", header["classes"], _custom_classes(model)),
        ("model columns", header["model_rows"], history.collector.model_vars),
        ("agent columns", header["agent_columns"], history.collector.agent_reporters),
    ]
    if replaced and then_replaced:
        compared.append(("model columns", then_replaced["model_rows"], replaced.model_vars))
    for what, then, now in compared:
        if set(then) != set(now):
            raise InputError(
                f"{path} was saved with other {what}: {sorted(set(then) ^ set(now))} differ. "
                "Pass the same classes and reporters to load()."
            )
    if header["classes"] and header["node_classes"] and roster.made:
        then = np.array(header["node_classes"])[saved.arrays["node_classes"]]
        differing = np.flatnonzero(then != roster.class_names())
        if len(differing):
            index = differing[0]
            raise InputError(
                f"In {path} the node {society.labels[index]!r} is a {then[index]}, not a "
                f"{roster.class_names()[index]}. Pass the same classes to load(), node for node."
            )
    lost = [method for method in header["own_methods"] if method not in roster.own_methods()]
    if then_replaced and not replaced:
        lost.append("the replaced datacollector")
    if lost:
        warnings.warn(f"A checkpoint holds no code, so set {lost[0]} again.", stacklevel=4)


def restore_attributes(model: "OpinionModel", saved: Saved) -> Unpacker:
    """Put the user's own attributes back on the model and its agents."""
    unpacker = Unpacker(model, saved.header["shared"])
    with _archive.reading(saved.path):
        unpacker.unpack_into(model, "model", saved.header["model_attributes"])
        for index, attributes in saved.header["agent_attributes"]:
            unpacker.unpack_into(model._swaynet.roster.members()[index], "agent", attributes)
    return unpacker


def _restore(model: "OpinionModel", saved: Saved) -> Unpacker:
    """Whatever a subclass's __init__ has set, the saved state wins."""
    parts = parts_of(model)
    society, engine, history = parts.society, parts.engine, parts.history
    header, arrays = saved.header, saved.arrays
    society.restore(saved.start)
    unpacker = restore_attributes(model, saved)  # some may be rows of the traits just restored
    parts.arguments.adopt(model, saved.values)
    if "next_state" in arrays:
        society.traits.next_state[...] = arrays["next_state"]
    _settings.configure(engine, saved.values, check_hubs=False)
    engine.state.settings.leap = header["leap_ceiling"]
    parts.behaviours.reassign()
    parts.behaviours.prepare_early()
    engine.restore({n[7:]: array for n, array in arrays.items() if n.startswith("engine_")})
    _mesa.restore_clock(model, header)
    model.running = header["counters"].pop("running")
    vars(parts.clock).update(header["counters"])
    restore_bits(model.rng.bit_generator, header["rng"], header.get("rng_origin"))
    if order := header.get("agent_order"):
        places = {number: place for place, number in enumerate(order)}
        model.agents.sort(
            lambda agent: places.get(agent.unique_id, len(places)), ascending=True, inplace=True
        )
    model.random.setstate(_mesa.as_tuples(header["random"]))
    history.restore(header, arrays["film"], engine.edits, unpacker)
    if parts.stepper.collector and header["replaced_collector"]:
        _mesa.restore_rows(parts.stepper.collector, header["replaced_collector"], unpacker)
    parts.arguments.is_new, parts.arguments.seed_as_given = True, None
    return unpacker
