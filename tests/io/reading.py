"""Read a network from text or bytes, with options as the command line gives them."""

import io

import numpy as np

from swaynet.io.inputs import read_inputs
from swaynet.io.reading.text import Upload
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.table import PARAMETERS


def read(content, limit=10**8, name="data", **options):
    if isinstance(content, str | bytes):
        content = Upload(name, content.encode() if isinstance(content, str) else content)
    return read_inputs(OURS.check_all(options | {"network": content}), limit)


def links(content, **options):
    network = read(content, **options).network
    sources = np.repeat(range(len(network.labels)), network.out_degrees)
    return {
        (network.labels[a], network.labels[b])
        for a, b in zip(sources, network.targets, strict=True)
    }


def written(write):
    content = io.BytesIO()
    write(content)
    return content.getvalue()


def options_of(flags):
    options, words = {}, [piece for word in flags for piece in word.split("=", word[:2] == "--")]
    while words:
        name = words.pop(0)[2:].replace("-", "_")
        is_switch = not words or words[0].startswith("--")
        options[name] = True if is_switch else PARAMETERS[name].parse(words.pop(0))
    return options
