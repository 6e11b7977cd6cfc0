"""Libraries are told from the user's code, wherever pip has put them."""

import sys
from types import SimpleNamespace

import pytest

from swaynet._ownership import is_library


@pytest.mark.parametrize(
    ("installed", "expected"),
    [(["mesa", "numpy", "herds"], True), (["mesa", "numpy"], False), (["herds"], False)],
)
def test_a_package_in_a_target_folder(installed, expected, tmp_path, monkeypatch):
    for name in installed:
        (tmp_path / f"{name}-1.0.dist-info").mkdir()
    package = SimpleNamespace(__file__=str(tmp_path / "herds" / "__init__.py"))
    monkeypatch.setitem(sys.modules, "herds", package)
    assert is_library.__wrapped__("herds.cattle") is expected
