"""What lists can do beyond indexing, `append` and `pop()`."""

import heapq
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from swaynet.jit.structs import Integers

Item = TypeVar("Item")
Key = TypeVar("Key")
Order = Callable[[Key, Key], bool]  # whether the one comes before the other


def extend(items: list[Item], more: Iterable[Item]) -> None:
    for item in more:
        items.append(item)


def repeat(items: list[Item], part: Sequence[Item], times: int) -> None:
    for _ in range(times):
        extend(items, part)


def clear(items: list[Item]) -> None:
    while items:
        items.pop()


def take_out(items: list[Item], place: int) -> Item:
    item = items[place]
    for later in range(place + 1, len(items)):
        items[later - 1] = items[later]
    items.pop()
    return item


def take_out_slice(items: list[Item], part: slice) -> None:
    start, stop, step = part.indices(len(items))
    for place in sorted(range(start, stop, step), reverse=True):
        take_out(items, place)


def insert(items: list[Item], index: int, item: Item) -> None:
    place = max(index + len(items), 0) if index < 0 else index
    items.append(item)
    for later in range(len(items) - 1, place, -1):
        items[later], items[later - 1] = items[later - 1], item


def reverse(items: list[Item]) -> None:
    last = len(items) - 1
    for place in range(len(items) // 2):
        items[place], items[last - place] = items[last - place], items[place]


def pick(items: list[Item], source: Sequence[Item], places: Integers) -> None:
    for place in places:
        items.append(source[place])


# Searching


def find(items: Iterable[Item], wanted: Item) -> int:
    """The first place, or -1."""
    for place, item in enumerate(items):
        if item == wanted:
            return place
    return -1


def index(items: Sequence[Item], wanted: Item, part: slice) -> int:
    start, stop, _ = part.indices(len(items))
    for place in range(start, stop):
        if items[place] == wanted:
            return place
    raise ValueError("that item is not in the list")


def count(items: Iterable[Item], wanted: Item) -> int:
    found = 0
    for item in items:
        if item == wanted:
            found += 1
    return found


def any_true(items: Iterable[object]) -> bool:
    for item in items:  # noqa: SIM110
        if item:
            return True
    return False


def all_true(items: Iterable[object]) -> bool:
    for item in items:  # noqa: SIM110
        if not item:
            return False
    return True


def are_equal(one: Sequence[Item], other: Sequence[Item]) -> bool:
    return len(one) == len(other) and _shared_start(one, other) == len(one)


def are_in_order(one: Sequence[Key], other: Sequence[Key], order: Order) -> bool:
    """The first items that differ decide, or else the lengths."""
    place = _shared_start(one, other)
    if place < len(one) and place < len(other):
        return bool(order(one[place], other[place]))
    return order(len(one), len(other))


def _shared_start(one: Sequence[Item], other: Sequence[Item]) -> int:
    place = 0
    while place < len(one) and place < len(other) and one[place] == other[place]:
        place += 1
    return place


# Order


def place_of_best(keys: Sequence[Key], beats: Order) -> int:
    """Among equals the first wins."""
    best = 0
    for place in range(1, len(keys)):
        if beats(keys[place], keys[best]):
            best = place
    return best


def has_nan(keys: Iterable[Key]) -> bool:
    for key in keys:  # noqa: SIM110
        if key != key:
            return True
    return False


def sorted_places(keys: Sequence[Key], before: Order, falling: bool) -> Integers:
    """A merge sort, of runs of 1, 2, 4 and so on. Equal keys keep their order."""
    size, width = len(keys), 1
    places, merged = np.empty(size, np.int64), np.empty(size, np.int64)
    for place in range(size):
        places[place] = place
    while width < size:
        for start in range(0, size, 2 * width):
            middle, end = min(start + width, size), min(start + 2 * width, size)
            left, right = start, middle
            for place in range(start, end):
                takes_right = left == middle
                if left < middle and right < end:
                    first, second = keys[places[left]], keys[places[right]]
                    takes_right = bool(before(first, second) if falling else before(second, first))
                merged[place] = places[right if takes_right else left]
                left, right = (left, right + 1) if takes_right else (left + 1, right)
        places, merged, width = merged, places, 2 * width
    return places


def has_ties(keys: Sequence[Key], places: Integers) -> bool:
    """`places` are in sorted order. Two NaNs tie too."""
    for place in range(1, len(places)):
        earlier = keys[places[place - 1]]
        if earlier == keys[places[place]] or earlier != earlier:
            return True
    return False


# heapq, which has its steps in Python too


def heappush(heap: list[Item], item: Item) -> None:
    heap.append(item)
    heapq._siftdown(heap, 0, len(heap) - 1)  # type: ignore[attr-defined]


def heapreplace(heap: list[Item], item: Item) -> Item:
    if not heap:
        raise IndexError("index out of range")
    least, heap[0] = heap[0], item
    heapq._siftup(heap, 0)  # type: ignore[attr-defined]
    return least


def heappop(heap: list[Item]) -> Item:
    last = heap.pop()
    return heapreplace(heap, last) if heap else last


def heappushpop(heap: list[float], item: float) -> float:
    return heapreplace(heap, item) if heap and heap[0] < item else item


def heapify(heap: list[Item]) -> None:
    for place in range(len(heap) // 2 - 1, -1, -1):
        heapq._siftup(heap, place)  # type: ignore[attr-defined]


def itself(item: Item) -> Item:
    return item
