import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
SWAYNET = [sys.executable, "-m", "swaynet"]


def swaynet(*arguments, **options):
    command = [*SWAYNET, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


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
