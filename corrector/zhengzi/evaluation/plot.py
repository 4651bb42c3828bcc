"""Draws recall against false-positive rate."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from zhengzi.evaluation.calibration import Point
from zhengzi.evaluation.metrics import Tally
from zhengzi_index.errors import InputError

_FORMATS = (".png", ".svg", ".pdf")
#: No search box would run with more false alarms than this.
_WIDEST = 0.3


def check_plot(path: Path) -> None:
    """Raise `InputError` now if `draw` could not write here after a long run."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"the plot's name must end in one of: {', '.join(_FORMATS)}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise InputError("plotting needs matplotlib: pip install 'zhengzi[plot]'") from error


def draw(curves: Mapping[str, tuple[Sequence[Point], Mapping[str, Tally]]], path: Path) -> None:
    """Write a curve for each system, marked where its thresholds put it."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, (points, tallies) in curves.items():
        rates = [0.0, *(point.false_positive_rate for point in points)]
        (line,) = axes.plot(rates, [0.0, *(point.recall for point in points)], label=name)
        for level, tally in tallies.items():
            if tally.changed:
                place = (tally.false_positive_rate, tally.strict(tally.fixed)["recall"])
                axes.plot(*place, "o", color=line.get_color())
                axes.annotate(level, place, xytext=(6, -10), textcoords="offset points", fontsize=8)
    axes.set(xlabel="false-positive rate", ylabel="recall", ylim=(0, None))
    axes.set_xlim(0, min(axes.get_xlim()[1], _WIDEST))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=150)
