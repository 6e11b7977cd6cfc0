"""What `swaynet run` prints at the end."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from swaynet import OpinionModel


def _links(summary: dict[str, Any]) -> str:
    """The measures of the network, as far as they are defined."""
    forms = {
        "link_gap": "gap {:.3f}",
        "heard_share": "{:.0%} heard",
        "assortativity": "assortativity {:+.2f}",
        "in_degree_gini": "in-degree Gini {:.2f}",
    }
    known = [form.format(summary[n]) for n, form in forms.items() if summary[n] is not None]
    if known and summary["n_components"] > 1:
        known.append("{n_components:,} parts, {largest_component:.0%} in one".format(**summary))
    return ", ".join(known) or "none"


def _ending(summary: dict[str, Any], model: "OpinionModel") -> str:
    """Why the run stopped, to follow its last tick. It is empty if the run simply ran out."""
    reason = summary["stop_reason"]
    if reason == "cap" and model.until_stationary:
        if changing := summary.get("still_changing"):
            return f" (reached the cap before settling, with changes to {changing})"
        return " (reached the cap before settling)"
    if reason == "error":
        return " (ended by an error)"
    if reason in ("stationary", "interrupted"):
        return f" ({reason})"
    return ""


def _relaxation(summary: dict[str, Any]) -> str:
    if time := summary["relaxation_time"]:
        return f"{time:,.0f} ticks"
    return f"none: {summary['relaxation_note']}"


def describe(summary: dict[str, Any], model: "OpinionModel") -> str:
    """A line for each measure that means something for this model."""
    from swaynet.model._parts import parts_of
    from swaynet.model.measures import has_categories, own_measures, state_in_words

    if "spread" not in summary:  # the measures could not be taken
        return f"The run with the seed {summary['seed']} ended at tick {summary['tick']:,}."
    parts = parts_of(model)
    state = parts.society.state
    lines = {
        "Network": f"{summary['n_agents']:,} agents, {summary['n_links']:,} links",
        "Ticks": f"{summary['tick']:,}{_ending(summary, model)}",
        "Regime" if state is None else "State": state_in_words(model),
        "Clusters": summary["n_clusters"],
        "Spread r": f"{summary['spread']:.4f} (last quarter {summary['stationary_spread']:.4f})",
        "Mean opinion X" if state is None else "Mean X": f"{summary['mean_opinion']:+.4f}",
        "Relaxation time": _relaxation(summary),
        "Links": _links(summary),
        "Rewiring": f"{summary['attempts_per_link']:,.3g} attempts per link. "
        + (summary["intensity_note"] or ""),
        "Leap": "1 (exact)" if summary["leap"] == 1 else summary["leap"],
        "Seed": summary["seed"],
    }
    if "consensus_tick" in summary:
        agreed = summary["consensus_tick"]
        lines["Consensus"] = "not reached" if agreed is None else f"at tick {agreed:,}"
    if summary.get("alignment") is not None:
        lines["Alignment"] = f"{summary['alignment']:.3f}"
    if state is not None and has_categories(state):
        lines = {n: line for n, line in lines.items() if n not in ("Mean X", "Alignment")}
    if parts.arguments.catalogue.is_custom and not summary["attempts_per_link"]:
        del lines["Rewiring"], lines["Leap"]
    for name, value in own_measures(model).items():
        title = name.replace("_", " ").capitalize()
        lines.setdefault(title, f"{value:.4g}" if isinstance(value, float) else value)
    return "\n".join(f"{name:<16} {value}".rstrip() for name, value in lines.items())
