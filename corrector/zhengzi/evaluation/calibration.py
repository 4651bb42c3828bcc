"""Whether confidence means what it says, and what each threshold on it would give."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from zhengzi.evaluation.metrics import Example
from zhengzi.results import Result


class Offer(NamedTuple):
    """A row's best suggestion, judged."""

    confidence: float
    right: bool
    alarm: bool


class Tenth(NamedTuple):
    """The suggestions whose confidence is from `low` to `low + 0.1`."""

    low: float
    rows: int
    confidence: float
    precision: float


class Point(NamedTuple):
    """What taking every suggestion of at least this confidence gives."""

    threshold: float
    recall: float
    false_positive_rate: float


def calibration(examples: Iterable[Example], results: Iterable[Result]) -> list[Tenth]:
    """Return mean confidence beside observed precision, for each tenth that has suggestions."""
    tenths = defaultdict(list)
    for offer in _offers(examples, results):
        tenths[min(int(offer.confidence * 10), 9)].append(offer)
    return [
        Tenth(n / 10, len(rows), fmean(o.confidence for o in rows), fmean(o.right for o in rows))
        for n, rows in sorted(tenths.items())
    ]


def sweep(examples: Sequence[Example], results: Iterable[Result]) -> list[Point]:
    """Return a point for each confidence in the results, from the strictest down."""
    wrong = sum(bool(example.errors) for example in examples)
    fixed = alarms = 0
    points = []
    offers = sorted(_offers(examples, results), reverse=True)
    for threshold, tied in groupby(offers, lambda offer: offer.confidence):
        for offer in tied:
            fixed += offer.right
            alarms += offer.alarm
        points.append(
            Point(threshold, fixed / max(wrong, 1), alarms / max(len(examples) - wrong, 1))
        )
    return points


def _offers(examples: Iterable[Example], results: Iterable[Result]) -> Iterable[Offer]:
    for example, result in zip(examples, results, strict=True):
        if result.suggestions and (claimed := example.changes(result.suggestions[0].text)):
            confidence = result.suggestions[0].confidence
            yield Offer(confidence, claimed == example.errors, not example.errors)
