"""NumPy's expressions for every dtype, each worked out by NumPy and by a compiled rule.

    python -m tests.compiler.expressions [PART N_PARTS]

That tries them all, which takes several minutes. The tests try a sample.
"""

import itertools
import re
import sys
import warnings

import numpy as np

from swaynet import EndogenousAgent, OpinionModel, compiled
from swaynet.compiler.runtime import draws
from swaynet.compiler.subset.arrays import from_numba

DTYPES = [np.dtype(letter).name for letter in "?bBhHiIqQfd"]
PYTHONS = ["model.truth", "model.whole", "model.real"]

# <a> and <b> are rows, <m> is a table, and <x> and <y> are numbers, each of any dtype.
OPERATORS = "+ - * / // % ** & | ^ << >> < <= == != >= >"
OF_TWO = "minimum maximum fmin fmax logical_and logical_or logical_xor hypot arctan2 copysign fmod"
OF_ONE = (
    "abs sign sqrt square exp expm1 log log2 log10 log1p tanh sin cos tan arcsin arccos arctan "
    "sinh cosh floor ceil trunc rint isnan isinf isfinite logical_not negative cbrt fabs"
)
REDUCTIONS = "sum mean var std median min max argmin argmax any all prod count_nonzero"
PAIRS = ("<a>", "<b>"), ("<a>", "<y>"), ("<x>", "<y>")
WHOLE_OR_BY_AXIS = "<a>", "<m>", "<m>, axis=0"
OTHERS = """
-<a>; ~<a>; -<x>; abs(<x>); bool(<x>); int(<x>); float(<x>); round(<x> * 1, 1); <m> + <b>
<m>.sum(-1, keepdims=True); <a>.var(ddof=1); <a> @ <b>; <m> @ <b>; <m>.T @ <m>
np.linalg.norm(<a>); np.linalg.norm(<m>, 1, axis=1); np.average(<m>); np.average(<a>, weights=<b>)
np.percentile(model.a_float64, model.whole); np.quantile(model.m_int64 // 4, model.real)
np.where(<a>, <x>, model.b_int8); np.where(<a>); np.nonzero(<m>); np.flatnonzero(<m>)
np.clip(<a>, <x>, 100); np.clip(<x>, -1, <y>); np.round(<a> * 1, 1); np.round(<a> // 2, -1)
np.sort(<a>); np.argsort(<a>, kind='stable'); np.unique(<a>, return_counts=True); np.isin(<a>, <b>)
np.searchsorted(np.sort(<a>), <y>); np.searchsorted(np.sort(<a>), <b>, side='right'); <x> in <b>
np.bincount(model.a_int8, minlength=model.whole); np.bincount([2, model.whole], [0.5, model.real])
np.arange(<x> % 9); np.arange(4, <x> % 9, model.real + 0.3); np.arange(1, 9, model.whole)
np.array([<x>, <x>]); np.array([<a>, <a>]); np.full(2, <x>); np.zeros_like(<m>); np.flip(<m>)
np.concatenate((<a>, <b>)); <m>.reshape(-1); <m>.T.ravel(); (<a> // 2).tolist(); <a>.astype(float)
<a>.astype(bool); <a>[model.whole]; <a>[model.whole:]; <a>[1:model.whole]; <a>[::model.whole]
<a>[<b> > 0]; <m>[:, [0, model.whole]]; <m>[[1, 0], model.whole]; <m>[None, ..., 1]
stored(<a>, 0, <y>); stored(<a>, slice(1, None), <y>); stored(<a>, <a> > 0, <y>); added(<a>, <y>)
added(<a>, <b>); sum(<a>) * <y> if len(<a>) else None; len({<x>, <y>})
"""
SHAPES = [
    *(f"{left} {sign} {right}" for sign in OPERATORS.split() for left, right in PAIRS),
    *(f"np.{name}({left}, {right})" for name in OF_TWO.split() for left, right in PAIRS[::2]),
    *(f"np.{name}({one})" for name in OF_ONE.split() for one in ("<a>", "<x>")),
    *(f"np.{name}({what})" for name in REDUCTIONS.split() for what in WHOLE_OR_BY_AXIS),
    *re.split("; |\n", OTHERS.strip()),
]


def stored(array, index, value):
    copy = array.copy()
    copy[index] = value
    return copy


def added(array, value):
    copy = array.copy()
    copy += value
    return copy


def _options(letter):
    if letter in "xy":
        return [f"model.{letter}_{dtype}" for dtype in DTYPES] + PYTHONS
    return [f"model.{letter}_{dtype}" for dtype in DTYPES]


def filled(shape):
    letters = list(dict.fromkeys(re.findall(r"<(\w)>", shape)))
    for names in itertools.product(*map(_options, letters)):
        text = shape
        for letter, name in zip(letters, names, strict=True):
            text = text.replace(f"<{letter}>", name)
        yield text


def numbas_functions():
    for function, forms in from_numba.FORMS.items():
        for form in forms:
            options = [
                _argument(function, name, takes, place)
                for place, (name, takes) in enumerate(form.items())
            ]
            for arguments in itertools.product(*options):
                yield f"np.{function.__name__}({', '.join(arguments)})"


def _argument(function, name, takes, place):
    letter = ("xyx", "abb", "mmm")[takes.ndim][place % 3]
    names = [f"model.{letter}_{np.dtype(each).name}" for each in takes.dtypes]
    if function in (np.eye, np.identity) or name == "num":
        return [f"({each} % 9 - 2)" for each in names]  # so that the result stays small
    if name == "repeats":
        return [f"{each} % 3" for each in names]
    if name in ("bins", "xp"):
        return [f"np.sort({each})" for each in names]
    return names


def random_draws():
    for name, are_valid in draws.ARE_VALID.items():
        numbers = ["model.real", "model.y_float64", "2.5"][: are_valid.__code__.co_argcount]
        numbers[:1] = ["model.whole"] if name == "binomial" else numbers[:1]
        yield f"rng.{name}({', '.join(numbers)})"
        yield f"rng.{name}({', '.join([*numbers, 'size=3'])})"
    yield from (
        "rng.normal(model.a_float32, model.b_uint8)", "rng.integers(model.whole)",
        "rng.integers(model.x_int64, model.y_int64, 2)",
        "rng.integers(-3, model.whole, endpoint=True)",
        "rng.choice(model.whole)", "rng.choice(model.a_int8)", "rng.choice(model.m_float32, 2)",
        "rng.choice(len(model.a_uint8), p=model.a_uint8 / model.a_uint8.sum())",
        "rng.choice([4, 5, 6], (2, 2), p=[0.2, 0.0, 0.8])", "rng.permutation(model.whole)",
        "rng.permutation(model.m_int16)",
    )  # fmt: skip


def every_expression():
    return [
        *(text for shape in SHAPES for text in filled(shape)),
        *numbas_functions(),
        *random_draws(),
    ]


def _numbers(rng, dtype, shape, is_harsh):
    """Small ones, or also those at the edges of the dtype."""
    pool = [0, 1, 1, 2, 3, 7]
    if dtype.kind in "iu":
        limits = np.iinfo(dtype)
        pool += [-1, -4] * (dtype.kind == "i") + [limits.min, limits.max, 100] * is_harsh
    if dtype.kind == "f":
        pool += [0.25, 0.5, 0.75, -1.5, *rng.normal(size=4)] + [np.nan, np.inf, -np.inf] * is_harsh
    return rng.choice(np.array(pool, dtype), shape)


def fill(model, seed):
    rng, is_harsh = np.random.default_rng(seed), seed % 3 == 2
    size = [3, 9, 2, 0, 5, 1, 20][seed % 7]
    shapes = {"a": size, "b": size + (seed % 11 == 10), "m": (2, size), "x": None, "y": None}
    for dtype, (letter, shape) in itertools.product(DTYPES, shapes.items()):
        number = _numbers(rng, np.dtype(dtype), shape, is_harsh)
        setattr(
            model,
            f"{letter}_{dtype}",
            number % 2**63 if (shape, dtype) == (None, "uint64") else number,
        )
    model.truth, model.whole = bool(seed % 2), int(rng.choice([0, 1, 2, 3, -1, -2, 300]))
    model.real = float(rng.choice([0.0, 0.1, 0.5, 2.0, -1.5]))


class Result(Exception):
    """Carries a value out of a compiled rule, whatever its type."""


def _outcome(work):
    try:
        work()
    except Result as result:
        return result.args[0]
    except Exception as error:
        return error


def are_alike(ours, numpys):
    if isinstance(numpys, Exception) or isinstance(ours, Exception):
        return any(isinstance(ours, cls) for cls in type(numpys).__mro__[:-3][-1:])
    if isinstance(numpys, np.ndarray) and numpys.ndim == 0:
        numpys = numpys[()]
    if isinstance(numpys, tuple | list):
        return (
            type(ours) is type(numpys)
            and len(ours) == len(numpys)
            and all(map(are_alike, ours, numpys))
        )
    if not isinstance(numpys, np.ndarray | np.number | float):
        return type(ours) is type(numpys) and ours == numpys
    if isinstance(ours, tuple | list):
        return False
    form = [
        (isinstance(each, np.ndarray | np.generic), np.shape(each), np.result_type(each))
        for each in (ours, numpys)
    ]
    slack = 50 * np.finfo(form[1][2]).eps if form[1][2].kind == "f" else 0
    if form[0] != form[1] or not slack:
        return form[0] == form[1] and np.array_equal(ours, numpys)
    return np.allclose(ours, numpys, slack, slack, equal_nan=True)


def _is_out_of_reach(expression, model):
    """Half precision, and what the manual says of Python's own numbers."""
    space = {"np": np, "model": model, "rng": model.rng, "stored": stored, "added": added}
    fill(model, 0)
    try:
        found = eval(expression, space)
    except Exception:
        found = None
    is_pythons = not re.search(r"model\.\w_|np\.|rng", expression)
    return is_pythons or getattr(found, "dtype", None) == np.float16


def differences(expressions, n_rounds=24):
    """Each expression that gives another value, dtype or error, or that is left to Python."""
    model = OpinionModel(n_agents=3, mean_degree=1, rng=1)
    with warnings.catch_warnings(action="ignore"):
        expressions = [each for each in expressions if not _is_out_of_reach(each, model)]
    # Each in a block of its own, since what only leads to a `raise` may be slow without a warning.
    case = "if model.which == {}:\n     found = {}\n     if model.which >= 0: raise Result(found)"
    lines = [case.format(*pair) for pair in enumerate(expressions)]
    space = {"np": np, "Result": Result, "stored": stored, "added": added}
    exec("\n    ".join(["def rewire(self):", "model, rng = self.model, self.rng", *lines]), space)
    cls = type("Rule", (EndogenousAgent,), {"rewire": compiled(space["rewire"])})
    model = OpinionModel(n_agents=3, mean_degree=1, agent_class=cls, rng=1)
    model.which, found = -1, {}
    fill(model, 0)
    with warnings.catch_warnings(record=True, action="always") as caught:
        model.run(1)
    for warning in caught:
        if line := re.search(r"calls Python at line (\d+)", str(warning.message)):
            found[expressions[(int(line[1]) - 3) // 3]] = "is left to Python"
    with warnings.catch_warnings(action="ignore"):
        for seed, (model.which, expression) in itertools.product(
            range(n_rounds), enumerate(expressions)
        ):
            if model.which == 0:
                fill(model, seed)
            before = model.rng.bit_generator.state
            ours, after = _outcome(lambda: model.run(2)), model.rng.bit_generator.state
            model.rng.bit_generator.state = before
            numpys = _outcome(model.agent(0).rewire)
            if not are_alike(ours, numpys) or after != model.rng.bit_generator.state:
                given = {
                    name: getattr(model, name) for name in re.findall(r"model\.(\w+)", expression)
                }
                found.setdefault(expression, f"gives {ours!r}, not {numpys!r}, for {given}")
    return found


if __name__ == "__main__":
    part, n_parts = map(int, sys.argv[1:3] or (0, 1))
    chosen, n_different = every_expression()[part::n_parts], 0
    for start in range(0, len(chosen), 30):
        for expression, what in differences(chosen[start : start + 30]).items():
            n_different += 1
            print(expression, " ".join(what.split()), flush=True)
    print(f"{n_different} of {len(chosen)} differ")
