import contextlib
import io
import logging
import subprocess
import sys
import time
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from swaynet.cli import main

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
SWAYNET = [sys.executable, "-m", "swaynet"]


def swaynet(*arguments):
    """Run a command in this process, and return what `swaynet_afresh` would."""
    command, out, err = ["swaynet", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        _warnings_and_logs_on_stderr(),
        mock.patch.object(sys, "argv", command),
        pytest.raises(SystemExit) as ending,
    ):
        main()
    status = ending.value.code or 0
    return subprocess.CompletedProcess(command, status, out.getvalue(), err.getvalue())


@contextlib.contextmanager
def _warnings_and_logs_on_stderr():
    """A user sees them there, but pytest would keep them for its own report."""

    def show(message, category, filename, lineno, *_):
        sys.stderr.write(warnings.formatwarning(message, category, filename, lineno))

    with (
        warnings.catch_warnings(action="default", category=UserWarning),
        mock.patch.object(warnings, "showwarning", show),
        mock.patch.object(warnings, "formatwarning", warnings.formatwarning),  # `main` replaces it
        mock.patch.object(logging.root, "handlers", []),
    ):
        for unseen in DeprecationWarning, PendingDeprecationWarning, ResourceWarning:
            warnings.simplefilter("ignore", unseen)
        yield


def swaynet_afresh(*arguments):
    """Run a command in a new process, which has loaded nothing and leaves nothing behind."""
    command = [*SWAYNET, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def slow_after(count, cases):
    """The values of one parameter, of which `make test` tries only the first `count`."""
    cases = list(cases)
    return cases[:count] + [pytest.param(case, marks=pytest.mark.slow) for case in cases[count:]]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            pytest.fail("waited in vain")
        time.sleep(0.02)
    return result


def snapshot(model):
    """Everything that two equal trajectories must share, bit for bit."""
    return model.tick, model.opinions.tolist(), list(model.to_networkx().edges)


def agrees(values, reference, error):
    doubt = np.hypot(np.std(values, ddof=1) / len(values) ** 0.5, error)
    return abs(np.mean(values) - reference) < 3.5 * doubt
