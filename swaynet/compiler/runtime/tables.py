"""Sets and dictionaries.

A rule can see a set's order, as when `max` meets a tie. So keys are filed just where CPython files
them, and a table grows when CPython's would. A dictionary is such a table and a list of values.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeVar

import numpy as np

from swaynet.compiler.runtime import lists, set_length

Item = TypeVar("Item")

EMPTY, REMOVED = -1, -2
# The slots follow two counts: of those that are not EMPTY, and of where `pop` stopped.
FILLED, FINGER, START = 0, 1, 2
SMALLEST, NEIGHBOURS = 8, 9
_PRIMES = np.array([11400714785074694791, 14029467366897019727, 2870177450012600261], np.uint64)


class Table(NamedTuple):
    """The hash table of a set or a dictionary."""

    keys: list[Hashable]  # a dictionary's are in the order in which they came
    slots: list[int]  # each is a place in `keys`, or EMPTY, or REMOVED


def hash_of_tuple(hashes: tuple[int, ...]) -> int:
    """From those of its parts, by xxHash's steps. NumPy's numbers wrap around, as they must."""
    mixed = _PRIMES[2]
    for part in hashes:
        mixed = mixed + np.int64(part).astype(np.uint64) * _PRIMES[1]
        mixed = ((mixed << 31) | (mixed >> 33)) * _PRIMES[0]
    return int((mixed + (np.uint64(len(hashes)) ^ _PRIMES[2] ^ 3527539)).astype(np.int64))


def _mask(table: Table) -> int:
    return len(table.slots) - START - 1


def _slot_for(table: Table, key: Hashable) -> int:
    """The one that has the key, or else the one that it would get."""
    (keys, slots), mask = table, _mask(table)
    stirring, free = hash(key), -1
    first = stirring & mask
    while True:
        last = first + NEIGHBOURS if first + NEIGHBOURS <= mask else first
        for slot in range(START + first, START + last + 1):
            place = slots[slot]
            if place == EMPTY:
                return slot if free < 0 else free
            if place == REMOVED:
                free = slot
            elif keys[place] == key:
                return slot
        stirring = (stirring >> 5) & (2**59 - 1)  # as if it had no sign
        first = (5 * first + 1 + stirring) & mask


def find(table: Table, key: Hashable) -> int:
    """Its place in `keys`, or a negative number."""
    return table.slots[_slot_for(table, key)]


def add(table: Table, key: Hashable) -> int:
    """Returns its place in `keys`."""
    (keys, slots), slot = table, _slot_for(table, key)
    before = slots[slot]
    if before >= 0:
        return before
    slots[slot] = len(keys)
    keys.append(key)
    if before == EMPTY:
        slots[FILLED] += 1
        if 5 * slots[FILLED] >= 3 * _mask(table):
            _make_room(table)
    return len(keys) - 1


def _make_room(table: Table) -> None:
    _refile(table, len(table.keys) * (2 if len(table.keys) > 50_000 else 4))


def _refile(table: Table, at_least: int) -> None:
    (keys, slots), size = table, SMALLEST
    while size <= at_least:
        size *= 2
    before = slots[START:]
    _empty_slots(slots, size)
    slots[FILLED] = len(keys)
    for place in before:
        if place >= 0:
            slots[_slot_for(table, keys[place])] = place


def _empty_slots(slots: list[int], size: int) -> None:
    set_length(slots, START + size)
    for slot in range(START, START + size):
        slots[slot] = EMPTY


def begin(slots: list[int], size: int) -> None:
    _empty_slots(slots, size)
    slots[FILLED] = slots[FINGER] = 0


def clear(table: Table) -> None:
    lists.clear(table.keys)
    _empty_slots(table.slots, SMALLEST)
    table.slots[FILLED] = 0


# Sets


def in_order(table: Table) -> list[Hashable]:
    keys, slots = table
    return [keys[slots[slot]] for slot in range(START, len(slots)) if slots[slot] >= 0]


def _take_out(table: Table, slot: int) -> Hashable:
    """The last key fills the gap."""
    keys, slots = table
    place, last = slots[slot], len(keys) - 1
    key, moved = keys[place], _slot_for(table, keys[last])
    if slots[moved] != last:  # NaN is never found
        moved = slots.index(last, START)
    slots[moved], keys[place] = place, keys[last]
    slots[slot] = REMOVED
    keys.pop()
    return key


def discard(table: Table, key: Hashable) -> bool:
    """Returns whether it was there."""
    slot = _slot_for(table, key)
    if table.slots[slot] < 0:
        return False
    _take_out(table, slot)
    return True


def pop(table: Table) -> Hashable:
    if not table.keys:
        raise KeyError("pop from an empty set")
    slots, mask = table.slots, _mask(table)
    finger = slots[FINGER] & mask
    while slots[START + finger] < 0:
        finger = (finger + 1) & mask
    slots[FINGER] = finger + 1
    return _take_out(table, START + finger)


def add_all(table: Table, keys: Iterable[Hashable]) -> None:
    for key in keys:
        add(table, key)


def expect(table: Table, n_more: int) -> None:
    if 5 * (table.slots[FILLED] + n_more) >= 3 * _mask(table):
        _refile(table, 2 * (len(table.keys) + n_more))


def merge(table: Table, other: Table) -> None:
    if other.keys:
        expect(table, len(other.keys))
        is_tidy = other.slots[FILLED] == len(other.keys)
        if table.slots[FILLED] == 0 and _mask(table) == _mask(other) and is_tidy:
            become(table, other)
        else:
            add_all(table, in_order(other))


def become(table: Table, other: Table) -> None:
    clear(table)
    lists.extend(table.keys, other.keys)
    _empty_slots(table.slots, _mask(other) + 1)
    for slot in range(len(other.slots)):
        if slot != FINGER:
            table.slots[slot] = other.slots[slot]


def add_those(table: Table, keys: Iterable[Hashable], other: Table, are_in_it: bool) -> None:
    for key in keys:
        if (find(other, key) >= 0) == are_in_it:
            add(table, key)


def add_shared(table: Table, one: Table, other: Table) -> None:
    if len(other.keys) > len(one.keys):
        add_those(table, in_order(one), other, are_in_it=True)
    else:
        add_those(table, in_order(other), one, are_in_it=True)


def add_difference(table: Table, one: Table, other: Table) -> None:
    if len(one.keys) // 4 > len(other.keys):
        merge(table, one)
        discard_all(table, other.keys)
    else:
        add_those(table, in_order(one), other, are_in_it=False)


def discard_all(table: Table, keys: Iterable[Hashable]) -> None:
    for key in keys:
        discard(table, key)
    if table.slots[FILLED] - len(table.keys) > _mask(table) // 4:
        _make_room(table)


def toggle_all(table: Table, keys: Iterable[Hashable]) -> None:
    for key in keys:
        if not discard(table, key):
            add(table, key)


def count_shared(table: Table, other: Table) -> int:
    found = 0
    for key in table.keys:
        found += find(other, key) >= 0
    return found


# Dictionaries


def put(table: Table, values: list[Item], key: Hashable, value: Item) -> None:
    place = add(table, key)
    if place < len(values):
        values[place] = value
    else:
        values.append(value)


def take_out_pair(table: Table, values: list[Item], place: int) -> tuple[Hashable, Item]:
    slots = table.slots
    for slot in range(START, len(slots)):
        slots[slot] = REMOVED if slots[slot] == place else slots[slot] - (slots[slot] > place)
    return lists.take_out(table.keys, place), lists.take_out(values, place)


def most_common(counts: dict[Item, int], n: int) -> list[tuple[Item, int]]:
    return sorted(counts.items(), key=lambda pair: pair[1], reverse=True)[: max(n, 0)]


def total(counts: dict[Item, int]) -> int:
    return sum(counts.values())


def elements(counts: dict[Item, int]) -> list[Item]:
    return [key for key, count in counts.items() for _ in range(count)]
