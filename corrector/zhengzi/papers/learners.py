"""How the papers weigh their features and choose a threshold. Weights end with the intercept."""

from collections.abc import Callable, Iterable
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Learner = Callable[[Matrix, NDArray[np.bool_]], Matrix]

#: Newton steps for the classifier, which settles in under ten on a few features.
_STEPS = 30
_RIDGE = 1.0


def directly(features: Matrix, right: NDArray[np.bool_]) -> Matrix:
    """Learn nothing: the score is the sum of the features."""
    return np.append(np.ones(features.shape[1]), 0.0)


def linear_regression(features: Matrix, right: NDArray[np.bool_]) -> Matrix:
    """Chang et al.: least squares onto 1 for a right candidate and 0 for a wrong one."""
    weights = np.linalg.lstsq(_with_intercept(features), right.astype(float), rcond=None)[0]
    return np.asarray(weights, np.float64)


def support_vector_machine(features: Matrix, right: NDArray[np.bool_]) -> Matrix:
    """Lin and Chu's classifier: here linear, with squared hinge loss and balanced classes."""
    rows, signs = _with_intercept(features), np.where(right, 1.0, -1.0)
    cost = len(right) / 2 / np.where(right, max(right.sum(), 1), max((~right).sum(), 1))
    weights = np.zeros(rows.shape[1])
    for _ in range(_STEPS):
        inside = rows.T * (cost * (signs * (rows @ weights) < 1))
        weights = np.linalg.solve(inside @ rows + _RIDGE * np.eye(len(weights)), inside @ signs)
    return weights


def best_threshold(scored: Iterable[tuple[float, bool]], errors: int) -> tuple[float, float]:
    """Lin and Chu 2015: return the least score to accept for the best F, and that F.

    `errors` counts all errors in the text, including those that no candidate fixes.
    """
    ranked = sorted(scored, reverse=True)
    best = (ranked[0][0] + 1 if ranked else 0.0, 0.0)
    accepted = right = 0
    for score, tied in groupby(ranked, lambda row: row[0]):
        for _, is_right in tied:
            accepted += 1
            right += is_right
        if (f_score := 2 * right / (accepted + errors)) > best[1]:
            best = (score, f_score)
    return best


def _with_intercept(features: Matrix) -> Matrix:
    return np.column_stack([features, np.ones(len(features))])
