"""What theory predicts. docs/findings.md derives each of these."""

import numpy as np
import scipy.integrate
import scipy.linalg

from swaynet.jit.structs import Floats


def meetings_to_consensus(n: int) -> Floats:
    """On a complete graph, for each number of agents who start at +1."""
    ups = np.arange(1, n)
    step = ups * (n - ups) / (n * (n - 1))  # the chance of one more, and that of one fewer
    chain = np.diag(2 * step) - np.diag(step[:-1], 1) - np.diag(step[1:], -1)
    return np.pad(np.linalg.solve(chain, np.ones(n - 1)), 1)


def friedkin_johnsen(listening: Floats, openness: Floats, first: Floats) -> Floats:
    """A zealot is an agent whose openness is 0."""
    system = np.eye(len(first)) - openness[:, None] * listening
    return scipy.linalg.solve(system, (1 - openness) * first)


def stationary_variance(listening: Floats, stubbornness: float, rate: float, noise: float) -> float:
    """The mean of r² under averaging, for agents who all began at 0."""
    same = np.eye(len(listening))
    step = same + rate * (listening - (1 + stubbornness) * same)
    covariance = scipy.linalg.solve_discrete_lyapunov(step, noise**2 * same)
    return float(np.trace(covariance) / len(same) - covariance.mean())


def mean_field_consensus_time(n: int, rate: float, rewire_rate: float) -> float:
    """For voters who seek influence, from a chance lead until one dissenter is left.

    The state is the share at +1, and the shares of all links that lead from + to − and back.
    """

    def change(_: float, state: Floats) -> list[float]:
        plus, out_of_plus, out_of_minus = state
        minus = 1 - plus
        to_plus, to_minus = rate * out_of_plus / minus, rate * out_of_minus / plus
        within_plus, within_minus = plus - out_of_plus, minus - out_of_minus
        flips = to_minus * within_plus + to_plus * within_minus
        return [
            rate * (out_of_plus - out_of_minus),
            rewire_rate * minus * within_plus + flips - (to_plus + to_minus) * out_of_plus,
            rewire_rate * plus * within_minus + flips - (to_plus + to_minus) * out_of_minus,
        ]

    def last_one(_: float, state: Floats) -> float:
        return 1 - state[0] - 1 / n

    last_one.terminal = True  # type: ignore[attr-defined]
    plus = 0.5 + 0.5 / n**0.5
    start = [plus, plus * (1 - plus), plus * (1 - plus)]
    path = scipy.integrate.solve_ivp(
        change, (0, 1e9), start, events=last_one, rtol=1e-8, atol=1e-12
    )
    return float(path.t[-1])
