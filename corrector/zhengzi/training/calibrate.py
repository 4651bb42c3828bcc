"""Makes confidences honest, and sets the thresholds of the two actions, on held-back pairs."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from zhengzi.corrector import Corrector
from zhengzi.engine import Thresholds
from zhengzi.evaluation import search_form
from zhengzi.model import Model
from zhengzi.prepare import Prepared
from zhengzi.results import Profile, Result
from zhengzi.search.engine import LearnedEngine
from zhengzi.training.samples import Pair
from zhengzi_index.index import Index

#: The share of correct inputs that each action may change. The limits that zhengzi keeps to are
#: about a fifth higher, which leaves room for the sampling error of the held-back pairs.
_FALSE_ALARMS = {"query": Thresholds(0.05, 0.011), "text": Thresholds(0.105, 0.011)}
#: However few false alarms were seen, no action is taken on less confidence than this.
_LEAST = Thresholds(0.35, 0.75)
#: Pulls the calibration toward no change, which matters when there are few pairs.
_RIDGE = 2.0
_GRID = np.linspace(0, 1, 201)


def correct_with(
    model: Model, index: Index, pairs: Sequence[Pair], profile: Profile
) -> list[Result]:
    """Return a model's results for the typed side of the pairs."""
    corrector = Corrector(index, engine=LearnedEngine(index, index.store, {profile: model}))
    return corrector.correct_batch([typed for typed, _ in pairs], profile=profile, limit=1)


def calibrate(model: Model, index: Index, pairs: Sequence[Pair], profile: Profile) -> Model:
    """Return the model with its calibration and thresholds fitted."""
    model = dataclasses.replace(model, calibration=(1, 0, 0), thresholds=Thresholds(0.1, 1))
    rows = [
        (best.confidence, len(best.edits) > 1, search_form(best.text) == search_form(meant))
        for (_, meant), result in zip(
            pairs, correct_with(model, index, pairs, profile), strict=True
        )
        for best in result.suggestions
    ]
    if profile == "query":
        model = dataclasses.replace(model, calibration=_platt(np.array(rows).reshape(-1, 3)))
    return dataclasses.replace(model, thresholds=_thresholds(model, index, pairs, profile))


def _platt(rows: np.ndarray) -> tuple[float, ...]:
    """Fit a logistic regression of being right on the logit of the confidence, by Newton's rule."""
    confidence = np.clip(rows[:, 0], 1e-4, 1 - 1e-4)
    inputs = np.column_stack(
        [np.log(confidence / (1 - confidence)), np.ones(len(rows)), rows[:, 1]]
    )
    weights = unchanged = np.array([1.0, 0.0, 0.0])
    for _ in range(20):
        chance = 1 / (1 + np.exp(-inputs @ weights))
        slope = inputs.T @ (chance - rows[:, 2]) + _RIDGE * (weights - unchanged)
        curvature = (inputs.T * chance * (1 - chance)) @ inputs + _RIDGE * np.eye(3)
        weights = weights - np.linalg.solve(curvature, slope)
    return tuple(weights.tolist())


def _thresholds(model: Model, index: Index, pairs: Sequence[Pair], profile: Profile) -> Thresholds:
    """Take the lowest thresholds that keep false alarms within their limits."""
    correct = [typed for typed, meant in pairs if search_form(typed) == search_form(meant)]
    groups = [Prepared(text, index).passages(profile, index) for text in correct]
    engine = LearnedEngine(index, index.store, {profile: model})
    readings = iter(engine.read([p for group in groups for _, p in group], profile, False))
    alarms = np.array(
        [
            max((r.probability for _ in group for r in next(readings) if r.changes), default=0)
            for group in groups
        ]
    )
    rates = (alarms[:, None] >= _GRID).mean(axis=0)
    limits = zip(_FALSE_ALARMS[profile], _LEAST, strict=True)
    return Thresholds(
        *(
            max(round(float(_GRID[rates <= most].min(initial=1)), 3), least)
            for most, least in limits
        )
    )
