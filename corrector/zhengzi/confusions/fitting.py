"""Learns the ranking of confusion lists from sentences as typed and as meant."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi.bundled import write_figures
from zhengzi.confusions.counts import substitutions
from zhengzi.confusions.lists import FIGURES, ConfusionLists
from zhengzi_index.characters.table import CharacterTable
from zhengzi_index.errors import InputError
from zhengzi_index.index import Index

#: Each error is described with counts from the other folds, as a new error would be. Folds are
#: runs of sentences, so that a writer's habits do not leak from one into another.
_FOLDS = 5
_NEWTON_STEPS = 15
#: The most that one weight moves in a step; full steps overshoot from a cold start.
_LONGEST_STEP = 1.0
_RIDGE = 2.0

#: The features of one character's candidates, and how often each was the one meant.
Choice = tuple[NDArray[np.float64], NDArray[np.float64]]


def fit_confusions(index: Index, pairs: Sequence[tuple[str, str]], folder: Path) -> None:
    """Write the counts of substitutions and the model's weights, from Traditional pairs."""
    table = CharacterTable.load(index.path)
    errors = [pair for pair in substitutions(pairs) if pair[0] in table and pair[1] in table]
    counts = Counter(errors)
    choices: list[Choice] = []
    for fold in range(_FOLDS):
        held = Counter(errors[fold * len(errors) // _FOLDS : (fold + 1) * len(errors) // _FOLDS])
        lists = ConfusionLists(index, counts - held)
        for typed in sorted({pair[0] for pair in held}):
            entries, features = lists.describe(typed, traditional=True)
            chosen = np.array([held[typed + chr(code)] for code in entries["char"]], np.float64)
            if chosen.any():
                choices.append((features, chosen))
    if not choices:
        raise InputError("no pair has a character in place of one of its neighbours")
    weights = _conditional_logit(choices).round(4).tolist()
    write_figures(FIGURES, {"weights": weights, "counts": dict(sorted(counts.items()))}, folder)


def _conditional_logit(choices: Sequence[Choice]) -> NDArray[np.float64]:
    """Maximise the probability of what was meant among each list, by Newton's method."""
    weights = np.zeros(choices[0][0].shape[1])
    for _ in range(_NEWTON_STEPS):
        gradient, curvature = -_RIDGE * weights, _RIDGE * np.eye(len(weights))
        for features, chosen in choices:
            odds = np.exp(features @ weights)
            chances = odds / odds.sum()
            centred = features - chances @ features
            gradient += chosen @ centred
            curvature += chosen.sum() * (centred.T * chances) @ centred
        step = np.linalg.solve(curvature, gradient)
        weights += step / max(np.abs(step).max() / _LONGEST_STEP, 1)
    return weights
