"""The compiler knows nothing of agents: here it compiles a function over a toy type.

A `Coin` is stored as its cents. This file runs as a script, so that nothing else is loaded.
"""

import operator
import subprocess
import sys
from dataclasses import dataclass

from numba import types
from numba.extending import intrinsic, models, register_model

from swaynet.compiler.kinds import INT, PythonType
from swaynet.compiler.protocol import Foreign, ForeignKind, Host
from swaynet.compiler.subset import arithmetic, loops
from swaynet.compiler.translation import Translation
from swaynet.compiler.values import Value


@dataclass(frozen=True)
class Coin:
    """The type in Python."""

    cents: int

    def times(self, count):
        return Coin(self.cents * count)

    def __iter__(self):
        return iter(range(self.cents))


class CompiledCoin(Foreign):
    description, has_identity = "a coin", True

    def read_attribute(self, e, value, name, after):
        if name == "cents":
            return self.identity(e, value)
        if name == "times":
            return e.wrap(value, PythonType.METHOD, name)
        return super().read_attribute(e, value, name, after)

    def call_method(self, e, method, given, keywords):
        coin, count = given
        cents = arithmetic.binary(e, operator.mul, self.identity(e, coin), count)
        return Value(COIN, cents.code)

    def identity(self, e, value):
        return Value(INT, value.code)

    def iterator(self, e, value):
        return loops.iterator(e, e.native(range, self.identity(e, value)))


class CoinKind(ForeignKind):
    foreign = CompiledCoin()


COIN = CoinKind("coin")


@register_model(CoinKind)
class CoinLayout(models.PrimitiveModel):
    def __init__(self, manager, kind):
        super().__init__(manager, kind, manager.lookup(INT).get_value_type())


@intrinsic
def coin_of(_, cents):
    return COIN(types.int64), lambda context, builder, signature, values: values[0]


def worth(one, other):
    purse = {one, other, one.times(2)}
    bonus = 100 if other == one.times(2) else 0
    return sum(coin.cents for coin in purse) + max([cent for cent in other]) + bonus  # noqa: C416


def misspelt(one, other):
    return one.cent


def main():
    import numba

    entry = Translation(Host()).entry(worth, COIN, COIN)
    compiled = numba.njit(lambda one, other: entry((coin_of(one), coin_of(other))))
    for one, other in (5, 10), (5, 5), (2, 50):
        assert compiled(one, other) == worth(Coin(one), Coin(other))
    try:
        Translation(Host()).result_of(misspelt, COIN, COIN)
    except ValueError as error:
        print(error)
    print(*sys.modules)


def test_a_toy_type_is_compiled_without_mesa_agents_or_the_engine():
    result = subprocess.run([sys.executable, "-P", __file__], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "a coin has no cent." in result.stdout
    loaded = set(result.stdout.split())
    assert "swaynet.compiler" in loaded
    assert not loaded & {"mesa", "swaynet.agents", "swaynet.engine", "swaynet.bindings"}


if __name__ == "__main__":
    main()
