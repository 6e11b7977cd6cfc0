"""What would be used from a user's files, for `swaynet inspect` and the app's Data tab."""

import numpy as np

from swaynet._errors import quote
from swaynet.io.inputs import Inputs
from swaynet.io.network import Network, counted

SHOWN = 5


def facts(inputs: Inputs) -> dict[str, object]:
    """As plain values."""
    found: dict[str, object] = _of_network(inputs.network) if inputs.network else {}
    if (opinions := inputs.opinions) is not None:
        found["opinions"] = _range(opinions)
    return found | {"warnings": list(inputs.warnings)}


def _range(values: np.ndarray) -> dict[str, float]:
    return {"min": float(values.min()), "mean": float(values.mean()), "max": float(values.max())}


def _of_network(network: Network) -> dict[str, object]:
    from scipy.sparse import csgraph, csr_array

    n, labels, targets = len(network.labels), network.labels, network.targets
    starts = np.concatenate([[0], np.cumsum(network.out_degrees)])
    in_degrees = np.bincount(targets, minlength=n)
    matrix = csr_array((np.ones(len(targets), np.int8), targets.astype(np.int32), starts), (n, n))
    sizes = np.bincount(csgraph.connected_components(matrix, connection="weak")[1])
    sources = np.searchsorted(starts, np.arange(min(SHOWN, len(targets))), "right") - 1
    return {
        "format": network.form,
        "nodes": n,
        "links": len(targets),
        "first_links": [
            [str(labels[a]), str(labels[b])] for a, b in zip(sources, targets, strict=False)
        ],
        "out_degree": _range(network.out_degrees),
        "in_degree": _range(in_degrees),
        "components": len(sizes),
        "largest_component": int(sizes.max()),
        "hear_nobody": int(np.sum(in_degrees == 0)),
        "node_attributes": list(map(str, network.attributes)),
        "link_attributes": list(network.link_attributes),
        **(
            {}
            if network.weights is None or not len(targets)
            else {"weights": _range(network.weights)}
        ),
        "reading": network.report,
    }


def describe(inputs: Inputs) -> list[tuple[str, str]]:
    """The same in words: a title and a text for each line."""
    lines = []
    for name, value in (found := facts(inputs)).items():
        if name == "first_links" and isinstance(value, list):
            text = ", ".join(f"{quote(a)} → {quote(b)}" for a, b in value)
        elif name == "components":
            text = f"{value:,}; the largest has {found['largest_component']:,} of the nodes"
        elif name == "hear_nobody" and isinstance(value, int):
            text = counted(value, "agent")
        elif isinstance(value, dict):
            text = "{min:,.4g} to {max:,.6g}, mean {mean:,.3g}".format(**value)
        elif isinstance(value, list):
            text = ", ".join(map(quote, value[:20])) + ", …" * (len(value) > 20)
        else:
            text = f"{value:,}" if isinstance(value, int) else str(value)
        if name not in ("largest_component", "warnings"):
            lines.append(
                (name.replace("_degree", "-degree").replace("_", " ").capitalize(), text or "none")
            )
    return lines + [("Warning", warning) for warning in inputs.warnings]
