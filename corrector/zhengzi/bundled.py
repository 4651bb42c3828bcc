"""Reads the tables and learned figures in the package's `data` folder."""

import csv
import json
from pathlib import Path
from typing import Any

from zhengzi_index.errors import BadIndexError

DATA = Path(__file__).parent / "data"
_FIGURES_FORMAT = 1


def read_words(name: str) -> frozenset[str]:
    """Return the words of a list, which spaces and lines separate."""
    return frozenset(word for line in _lines(name) for word in line.split())


def read_records(name: str) -> list[dict[str, str]]:
    """Return the rows of a tab-separated table, by the names in its first row."""
    return list(csv.DictReader(_lines(name), delimiter="\t", quoting=csv.QUOTE_NONE))


def read_figures(name: str, folder: Path = DATA) -> dict[str, Any]:
    """Return what `write_figures` wrote."""
    figures: dict[str, Any] = json.loads((folder / name).read_text("utf-8"))
    if figures.pop("format", None) != _FIGURES_FORMAT:
        raise BadIndexError(f"{folder / name} is from another release; run `zhengzi train` again")
    return figures


def write_figures(name: str, figures: dict[str, Any], folder: Path) -> None:
    """Write learned figures as JSON, with the format's version."""
    text = json.dumps({"format": _FIGURES_FORMAT, **figures}, ensure_ascii=False, indent=0)
    (folder / name).write_text(text + "\n", "utf-8")


def _lines(name: str) -> list[str]:
    lines = (DATA / name).read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]
