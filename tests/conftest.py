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


@pytest.fixture(scope="session")
def dask_client():
    """Two workers with two threads each, in processes of their own. They never pause unasked."""
    from distributed import Client

    options = {"host": "127.0.0.1", "dashboard_address": None, "memory_limit": None}
    with Client(n_workers=2, threads_per_worker=2, set_as_default=False, **options) as client:
        yield client
