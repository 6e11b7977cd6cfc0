"""What 0.2.0 compiled, by way of Numba, still runs and gives Python's result."""

import pytest

from swaynet import OpinionModel
from tests.helpers import slow_after

PRELUDE = """
import cmath, enum, heapq, math
import numba, numba.typed, numpy as np
from numba import literal_unroll
from swaynet import EndogenousAgent, compiled

ROW, INTS = np.array([0.5, -1.5, 0.75, 2.0, 0.25]), np.array([3, 1, 1, 0, 2])
M, BIG = np.array([[1.0, 2.0, 0.5], [3.0, -4.0, 0.25]]), np.array([2**63 + 5], np.uint64)
REC, HALF_C, ZERO_D = np.ones(2, [("a", float)]), np.array([1j, 2 + 1j]), np.array(2.0)
Colour = enum.Enum("Colour", "RED BLUE")
CFUNC = numba.cfunc("float64(float64)")(lambda u: u + 2)

def double(u): return 2 * u
def is_big(u): return u > 0

@numba.experimental.jitclass([("u", numba.float64)])
class Box:
    def __init__(self, u): self.u = u
    def twice(self): return 2 * self.u
"""
# Each works out a number v.
COMPILED = [
    "v = 0\nfor k in set(ks) & set([1, 2, 9]): v += k",
    "v = 0\nfor k in set(ks) - set([1]): v = v * 10 + k",
    "s = set(ks); s.discard(1); v = 0\nfor k in s: v += k",
    "s = set(ks); v = s.pop() + len(s)",
    "s = set(ks); s.clear(); v = len(s)",
    "v = 0\nfor a, b in set([(1, 2), (3, 4)]): v += a * b",
    'v = 0\nfor w in set(["a", "bc"]): v += len(w)',
    "v = type(x)(n)",
    "v = type(n)(x * 5)",
    "v = 0\nfor y in map(double, xs): v += y",
    "v = 0\nfor y in filter(is_big, xs): v += y",
    "v = 0\nfor i, y in enumerate(map(double, xs)): v += y * i",
    "v = sum(list(map(max, xs, xs[::-1])))",
    "d = {}; d[1] = 2.0; d[n] = x; d.update({7: 1.0}); v = len(d) + d.popitem()[1]",
    "d = {1: 2.0}; e = d.copy(); d.clear(); v = len(e) + len(d)",
    "d = dict([(1, 2.0), (2, x)]); v = d[2]",
    "d = dict(zip(ks, xs)); v = d[1]",
    "v = 0\nfor k in literal_unroll((1, 2.5)): v += k",
    "v = 0\nfor k in numba.prange(n): v += k",
    "v = np.float32(x) + np.int8(n) + np.uint64(n)",
    "v = heapq.nlargest(2, xs)[1] + heapq.nsmallest(1, ks)[0]",
    "v = len(xs) + xs.index(0.5, 1)",
    "v = ks.index(1, 0, 3)",
    "v = M.flat[2]",
    "m = M.copy(); m.flat[2] = 9; v = m.sum()",
    "v = M.itemsize + M.nbytes + M.strides[0] + M.ndim",
    "v = M.real.sum() + M.imag.sum()",
    'v = np.zeros(3, np.dtype("int64")).sum()',
    "v = (ROW * 1j).imag.sum()",
    "v = abs(np.exp(1j * ROW).mean())",
    "v = np.angle(np.exp(1j * x))",
    "v = cmath.phase(cmath.exp(1j * x)) + (x + 1j).conjugate().imag",
    "v = np.array(x).item() + np.array(x).sum()",
    "v = np.split(ROW[:4], 2)[1][0] + np.array_split(ROW, 2)[1][0]",
    "v = np.allclose(ROW, ROW) + np.array_equal(ROW, ROW) + np.isclose(x, 0.25)",
    "v = HALF_C[1].imag",
    "v = BIG[0] % 7 + (BIG[0] >> np.uint64(3))",
    "v = hash(n) + hash((1, 2)) % 5 + hash(x) % 3",
    "v = (x > 0) - (x < 0) + self.rng.random() * 0",
    "s = slice(1, 3); v = s.start + s.indices(5)[1] + xs[s][0]",
    "v = (x in ROW) + (2 in INTS) + (1.0 in M)",
    "s = set(ks); s.difference_update({1}); s.intersection_update({3, 7}); v = len(s)",
    "s = set(ks); s.symmetric_difference_update({1, 7}); v = sum(s)",
    "v = self.rng.binomial(5, 0.3) + self.rng.zipf(2.0) + self.rng.triangular(0, 1, 2)",
    "v = 0\nfor t in [1, 2, 2]: v += {1: 5, 2: 7}[t]",
]
LEFT_TO_PYTHON = [
    "v = numba.float64(n) + numba.int64(x)",
    "l = numba.typed.List(); l.append(x); v = l[0]",
    "v = 0\nfor y in np.nditer(M): v += y.item()",
    "v = np.cross(ROW[:3], ROW[1:4])[0]",
    "v = np.frombuffer(ROW, np.uint8)[7]",
    'v = REC[0]["a"]',
    "v = ZERO_D[()]",
    "c = Colour.RED if x > 0 else Colour.BLUE; v = c.value",
    'v = b"ab"[1] + len(b"abc")',
    "v = CFUNC(x)",
    "v = Box(x).twice()",
    "a = b = ROW.copy(); a += 1; v = b[0] + (a is b)",
]


@pytest.fixture(scope="module")
def space():
    exec(PRELUDE, found := {"__name__": "old_rules"})
    return found


def results(space, pieces, decorator):
    lines = []
    for place, piece in enumerate(pieces):
        lines += ["x, n, xs, ks = 0.25 + self.node, 3 + self.node, [0.25, 0.5, -1.0], [3, 1, 2, 1]"]
        lines += [*piece.splitlines(), f"self.model.out[{place}] = v"]
    head = f"class Old(EndogenousAgent):\n    {decorator}\n    def rewire(self):"
    exec("\n        ".join([head, *lines]), space)
    traits = {"active": [True, False, False]}
    model = OpinionModel(n_agents=3, mean_degree=1, agent_class=space["Old"], traits=traits, rng=1)
    model.out = space["np"].full(len(pieces), float("nan"))
    model.run(1)
    return dict(zip(pieces, model.out.tolist(), strict=True))


@pytest.mark.filterwarnings("ignore:.*calls Python", "error:.*acts in Python")
@pytest.mark.parametrize("part", slow_after(1, range(4)))
def test_most_of_it_is_compiled(space, part):
    pieces = COMPILED[part::4]
    assert results(space, pieces, "@compiled") == pytest.approx(results(space, pieces, ""))


@pytest.mark.parametrize("piece", LEFT_TO_PYTHON)
def test_the_rest_acts_in_python_and_says_so(space, piece):
    with pytest.warns(UserWarning, match=r"cannot be compiled at line \d.*acts in Python"):
        assert results(space, [piece], "@compiled") == results(space, [piece], "")
