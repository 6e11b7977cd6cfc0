import gc
import signal

import pytest

from swaynet.batch._sweep import open_executor

# The libraries make a million long-lived objects, which need not be searched for garbage so often.
gc.set_threshold(50_000, 10, 10)

# A background job or nohup ignores these, and so would the commands that tests must interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
if hasattr(signal, "SIGHUP"):
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture(scope="session")
def pool():
    """A worker for `sweep(scheduler=pool)`. Starting one takes longer than most sweeps here."""
    with open_executor(workers=1, scheduler=None) as executor:
        yield executor
