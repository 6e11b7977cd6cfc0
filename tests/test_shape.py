"""Imports run one way, as docs/architecture.md draws them."""

import ast
import importlib
import re
import subprocess
import sys

import networkx as nx

from swaynet.bindings import ahead
from tests.helpers import ROOT

LAYERS = [
    {"parameters", "jit"},
    {"compiler"},
    {"io", "engine"},
    {"society"},
    {"agents"},
    {"bindings"},
    {"behaviours"},
    {"model"},
    {"plots", "classics"},
    {"batch", "replay", "labs"},
    {"server", "experiments"},
    {"cli"},
]
HEIGHT = {package: height for height, layer in enumerate(LAYERS) for package in layer}
# The annotation of `agent.model`, a model's picture in a notebook, and the two ways in.
LOOK_UP = {
    ("agents/_agents.py", "model"),
    ("model/_model.py", "plots"),
    ("__init__.py", "agents"),
    ("__init__.py", "model"),
    ("__main__.py", "cli"),
}


def packages_imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in node.names:
                top, package, *_ = f"{start}{name.name}.".split(".")
                if top == "swaynet":
                    yield {
                        "OpinionModel": "model",
                        "verify": "model",
                        "CustomModel": "model",
                        "plan_campaign": "model",
                        "recommend_campaign": "model",
                    }.get(package, package)


def test_each_package_imports_only_from_those_below_it():
    source = ROOT / "swaynet"
    assert {path.parent.name for path in source.glob("*/__init__.py")} == HEIGHT.keys()
    upwards = {
        (path.relative_to(source).as_posix(), package)
        for path in source.rglob("*.py")
        for package in set(packages_imported(path.read_text("utf-8"))) & HEIGHT.keys()
        if package != (own := path.relative_to(source).parts[0])
        and HEIGHT[package] >= HEIGHT.get(own, -1)
    }
    assert upwards == LOOK_UP


def test_a_model_loads_no_library_for_pages_plots_or_clusters():
    code = "import sys, swaynet; swaynet.OpinionModel; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "mesa" in loaded and not {"solara", "matplotlib", "dask"} & set(loaded)


def sources_of(package):
    return {path: path.read_text("utf-8") for path in (ROOT / "swaynet" / package).rglob("*.py")}


def test_nothing_below_the_model_reaches_into_its_parts():
    """That needs no import, since every agent holds its model."""
    below = [package for package in HEIGHT if HEIGHT[package] < HEIGHT["model"]]
    reaching = {
        path.name
        for package in below
        for path, source in sources_of(package).items()
        if re.search(r"\b(_swaynet|parts_of)\b", source)
    }
    assert not reaching


def test_the_compilers_modules_import_each_other_in_no_circle():
    modules = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): source
        for path, source in sources_of("compiler").items()
    }
    imports = nx.DiGraph()
    for module, source in modules.items():
        for node in ast.parse(source).body:
            if isinstance(node, ast.ImportFrom):
                for name in node.names:
                    whole = f"{node.module}.{name.name}"
                    imports.add_edge(module, whole if whole in modules else node.module)
    assert imports.has_edge("swaynet.compiler.subset.steps", "swaynet.compiler.subset.lists")
    assert nx.is_directed_acyclic_graph(imports), nx.find_cycle(imports)


def test_compiled_code_on_disk_is_renewed_by_all_that_it_comes_from():
    """And a server compiles all of it ahead."""
    cached = re.compile(r"^@(kernel|long_kernel|cached_inline)\b|= Kernel\(", re.MULTILINE)
    with_kernels = [p for p in HEIGHT if any(map(cached.search, sources_of(p).values()))]
    assert "engine" in with_kernels and set(with_kernels) <= set(ahead.KERNEL_SOURCES)
    for package in with_kernels:
        imported = {
            each for text in sources_of(package).values() for each in packages_imported(text)
        }
        listed = importlib.import_module(f"swaynet.{package}").KERNEL_SOURCES
        assert {package, *imported & HEIGHT.keys()} <= set(listed) <= HEIGHT.keys()
