"""Being told to stop. A cluster's scheduler sends SIGTERM where a person would press Ctrl-C."""

import _thread
import contextlib
import signal
import threading
from collections.abc import Callable, Iterator

_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]
_USUAL = (signal.SIG_DFL, signal.default_int_handler)


@contextlib.contextmanager
def on_stop(handler: Callable[..., object] = signal.default_int_handler) -> Iterator[None]:
    """Handle them all alike, by default with a KeyboardInterrupt.

    A signal that is ignored, as under nohup, or has a handler of the caller's is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in _STOPS if is_main and signal.getsignal(number) in _USUAL]
    previous = {number: signal.signal(number, handler) for number in taken}
    try:
        yield
    finally:
        for number, usual in previous.items():
            signal.signal(number, usual)


@contextlib.contextmanager
def postponing_stops() -> Iterator[None]:
    """A stop that is asked for meanwhile comes again a moment after the end."""
    is_main = threading.current_thread() is threading.main_thread()
    asked: list[int] = []
    taken = [number for number in _STOPS if is_main and callable(signal.getsignal(number))]
    previous = {number: signal.signal(number, lambda n, _: asked.append(n)) for number in taken}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if asked:
            threading.Timer(0.01, _thread.interrupt_main, [asked[0]]).start()
