"""Draws the gallery's figures: python -m examples.classics.draw FOLDER"""

import importlib
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

TICKS = {
    "hegselmann_krause": 12, "relative_agreement": 80, "algorithmic_bias": 1500, "q_voter": 25,
    "threshold_cascade": 20, "signed_ties": 80, "two_topics": 100, "coevolving_voter": 40,
    "adaptive_confidence": 1000,
}  # fmt: skip
SHARES = ("q_voter", "threshold_cascade", "coevolving_voter")


def figure_of(name):
    model = importlib.import_module(f"examples.classics.{name}").society()
    figure = Figure(figsize=(5.5, 2.6), layout="constrained")
    axes, first, opinions, heard = figure.subplots(), model.opinions, [], []
    first_topics = [agent.traits.topic for agent in model.agents if name == "two_topics"]
    for _ in range(TICKS[name] + 1):
        opinions.append(model.opinions)
        heard.append(model.link_gap / 2)
        model.step()
    if name == "two_topics":
        axes.plot(first, first_topics, ".", color="0.8", label="at the start")
        axes.plot(model.opinions, [a.traits.topic for a in model.agents], "o", label="at the end")
        axes.set(xlabel="first topic", ylabel="second topic", aspect=1)
    elif name in SHARES:
        axes.plot(np.mean(np.array(opinions) > 0, axis=1), label="agents at +1")
        axes.plot(heard, "--", label="links that disagree")
        axes.set(xlabel="tick", ylabel="share", ylim=(0, 1.02))
    else:
        axes.plot(np.array(opinions)[:, :200], color="C0", linewidth=0.5, alpha=0.4)
        axes.set(xlabel="tick", ylabel="opinion", ylim=(-1.02, 1.02))
    if axes.get_legend_handles_labels()[0]:
        figure.legend(frameon=False, loc="outside upper center", ncols=2)
    return figure


if __name__ == "__main__":
    for name in TICKS:
        figure_of(name).savefig(Path(sys.argv[1]) / f"{name.replace('_', '-')}.png", dpi=100)
