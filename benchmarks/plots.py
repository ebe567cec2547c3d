"""Learning curves, as SVG with the same bytes for the same figures."""

from collections.abc import Mapping, Sequence
from pathlib import Path


def plot_curves(
    panels: Mapping[str, Mapping[str, Sequence[float]]], sizes: Sequence[int], unit: str, path: Path
) -> None:
    """``panels`` is title -> label -> the accuracy at each of ``sizes``."""
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(2 + 3 * len(panels), 3.2), layout="constrained")
    row = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (title, curves) in zip(row, panels.items(), strict=True):
        for (label, scores), marker in zip(curves.items(), "os^v", strict=False):
            axes.plot(sizes, scores, marker=marker, label=label)
        axes.set(title=title, xlabel=unit, ylabel="UPOS accuracy, %", xticks=sizes)
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "weaktag"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
