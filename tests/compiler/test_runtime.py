"""The functions of `runtime/`, run as plain Python, against what they stand for."""

import math
import operator
import random
import statistics

import pytest

from swaynet.compiler.runtime import lists, numbers, tables


def table_of(keys=()):
    table = tables.Table([], [0, 0])
    tables.begin(table.slots, tables.SMALLEST)
    tables.add_all(table, keys)
    return table


def derived(twin, *operands):
    twin(made := table_of(), *operands)
    return made


@pytest.mark.parametrize("seed", range(40))
def test_a_table_keeps_the_order_of_pythons_set(seed):
    dice = random.Random(seed)

    def key():
        return dice.choice([dice.randrange(-9, 40), 64 * dice.randrange(9), dice.random(), (1, 2)])

    ours, real = table_of(), set()
    for _ in range(150):
        keys = [key() for _ in range(dice.choice([0, 1, 3, 12, 60]))]
        our_other, other, action = table_of(keys), set(keys), dice.randrange(9)
        if action == 0:
            tables.add_all(ours, keys), real.update(keys)
        elif action == 1:
            tables.merge(ours, our_other), real.update(other)
        elif action == 2:
            tables.discard_all(ours, keys), real.difference_update(keys)
        elif action == 3:
            tables.toggle_all(ours, tables.in_order(our_other))
            real ^= other
        elif action == 4 and real:
            assert tables.pop(ours) == real.pop()
        elif action == 5:
            ours, real = derived(tables.add_difference, ours, our_other), real - other
        elif action == 6 and dice.random() < 0.3:
            ours, real = derived(tables.add_shared, ours, our_other), real & other
        elif action == 7:
            ours, real = derived(tables.merge, ours), real.copy()
        assert tables.in_order(ours) == list(real)


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("parts", [(1,), (0.5, -2), (3, 3, (1, 2))])
def test_a_tuples_hash(parts):
    assert tables.hash_of_tuple(tuple(map(hash, parts))) == hash(parts)


def test_numbers_round_as_pythons_do():
    dice = random.Random(0)
    for _ in range(3000):
        values = [dice.gauss(0, 1) * 10 ** dice.randint(-3, 3) for _ in range(dice.randint(2, 9))]
        assert numbers.hypot(*values) == math.hypot(*values)
        assert numbers.fsum(values) == math.fsum(values)
        assert numbers.mean(values) == statistics.mean(values)
        assert numbers.variance(values, 1) == pytest.approx(statistics.variance(values), rel=1e-13)
        halfway, digits = dice.randint(-9999, 9999) / 2000, dice.randint(-1, 4)
        assert repr(numbers.round_to(halfway, digits)) == repr(round(halfway, digits))


def test_whole_numbers():
    for n in range(21):
        assert numbers.factorial(n) == math.factorial(n)
        for k in range(25):
            assert (numbers.comb(3 * n, k), numbers.perm(n, k)) == (
                math.comb(3 * n, k),
                math.perm(n, k),
            )
            assert (numbers.gcd(n, -k), numbers.lcm(n, -k)) == (math.gcd(n, k), math.lcm(n, k))
            assert numbers.isqrt(max(n**14 - k, 0)) == math.isqrt(max(n**14 - k, 0))


@pytest.mark.parametrize("falling", [False, True])
def test_sorting_keeps_the_order_of_equals(falling):
    dice = random.Random(0)
    for size in range(40):
        keys = [dice.randrange(6) for _ in range(size)]
        expected = sorted(range(size), key=keys.__getitem__, reverse=falling)
        assert lists.sorted_places(keys, operator.lt, falling).tolist() == expected
