"""Whether confidence means what it says."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from zhengzi.evaluation.metrics import Example
from zhengzi.results import Result


class Tenth(NamedTuple):
    """The first suggestions whose confidence is from `low` to `low + 0.1`."""

    low: float
    rows: int
    confidence: float
    precision: float


def calibration(examples: Iterable[Example], results: Iterable[Result]) -> list[Tenth]:
    """Return mean confidence beside observed precision, for each tenth that has suggestions."""
    tenths = defaultdict(list)
    for example, result in zip(examples, results, strict=True):
        if result.suggestions and (claimed := example.changes(result.suggestions[0].text)):
            confidence = result.suggestions[0].confidence
            tenths[min(int(confidence * 10), 9)].append((confidence, claimed == example.errors))
    return [
        Tenth(n / 10, len(rows), fmean(row[0] for row in rows), fmean(row[1] for row in rows))
        for n, rows in sorted(tenths.items())
    ]
