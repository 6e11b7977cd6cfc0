"""Noticing that a Dask cluster has stopped working on a sweep.

A worker that nears its memory limit pauses until it has room again, which may be never.
"""

import logging
import time
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from distributed import Client

LOOK_AFTER = 3  # seconds without a result
GIVE_UP_AFTER = 15  # seconds in which every worker is paused, with no run under way

_WAY_OUT = (
    "Give the workers a higher memory limit, or see whether your code keeps what it makes, such as "
    "figures that it does not close."
)

log = logging.getLogger("swaynet")


class Stalled(OSError):
    """All workers have paused, and none is likely to go on."""


class StallWatch:
    """Asks the scheduler about its workers whenever results stop coming."""

    def __init__(self, client: "Client") -> None:
        self._client = client
        self._last_look = self._last_life = time.monotonic()
        self._said: set[str] = set()

    def stranded_tasks(self, has_news: bool) -> set[object]:
        """Call this often. Returns the keys of tasks that another worker should take over."""
        now = time.monotonic()
        if has_news:
            self._last_look = self._last_life = now
        if now < self._last_look + LOOK_AFTER:
            return set()
        self._last_look = now
        workers = self._client.scheduler_info(n_workers=-1)["workers"]
        paused = [address for address, about in workers.items() if about["status"] == "paused"]
        stuck = [address for address in paused if not _is_busy(workers[address])]
        self._tell(len(paused), len(workers))
        if len(stuck) < len(workers) or not workers:
            self._last_life = now
        elif now > self._last_life + GIVE_UP_AFTER:
            raise Stalled(
                f"All of Dask's workers have paused for lack of memory. {_WAY_OUT} Finished runs "
                "are kept: restart the workers, and run the sweep again to resume."
            )
        if not stuck or len(paused) == len(workers):
            return set()
        return {key for keys in self._client.processing(stuck).values() for key in keys}

    def _tell(self, n_paused: int, n_workers: int) -> None:
        if not n_workers:
            self._say_once("Dask has no workers at the moment, so the sweep waits for some.")
        elif n_paused:
            self._say_once(f"A worker of Dask's has paused for lack of memory. {_WAY_OUT}")

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            log.warning(text)


def _is_busy(worker: dict[str, Any]) -> bool:
    """A run that is under way goes on during a pause."""
    return bool(worker["metrics"].get("task_counts", {}).get("executing"))
