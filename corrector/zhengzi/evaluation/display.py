"""Lays figures out as text."""

from collections.abc import Mapping, Sequence
from typing import Any

from zhengzi.evaluation.lists import DEPTH, ListFigures


def show_tally(title: str, described: Mapping[str, Any]) -> str:
    """Return the table for one level of a report, or for a run."""
    figures = described["figures"]
    counts = "{rows} rows, {wrong} wrong, {changed} changed".format_map(described["counts"])
    rows = [[name, *row.values()] for name, row in figures.items()]
    return f"{title}: {counts}\n" + _table(["", *figures["sentence"]], rows)


def show_report(name: str, report: Mapping[str, Any]) -> str:
    """Return the tables for what `Report.to_dict` gave."""
    parts = [
        show_tally(f"{name}, {level}", described)
        for level, described in report["levels"].items()
        if level == "suggest" or described["counts"]["changed"]
    ]
    if tenths := report["calibration"]:
        rows = [[f"{t['low']:.1f} to {t['low'] + 0.1:.1f}", *[*t.values()][1:]] for t in tenths]
        parts.append(_table(["confidence", "rows", "mean", "precision"], rows))
    if kinds := report["kinds"]:
        rows = [[*share.values(), share["fixed"] / share["rows"]] for share in kinds]
        parts.append(_table([*kinds[0], "recall"], rows))
    return "\n\n".join(parts)


def show_lists(figures: Mapping[str, ListFigures]) -> str:
    """Return the table of list measures."""
    ranks = [f"R{n}" for n in range(1, DEPTH + 1)]
    rows = [
        [name, f.errors, f.inclusion, f"{f.mean_length:.1f}", f.mean_reciprocal_rank, *f.within]
        for name, f in figures.items()
    ]
    return _table(["lists", "errors", "inclusion", "length", "MRR", *ranks], rows)


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    cells = [
        [f"{c:.3f}" if isinstance(c, float) else str(c) for c in row] for row in (header, *rows)
    ]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in cells
    )
