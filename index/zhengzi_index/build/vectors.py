"""Word vectors from bigrams: a truncated SVD of their positive PMI.

Most word pairs of a query are in no model. The vectors say whether words like them are.
"""

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.build.lanes import Floats, Lane, stationary

_DIMENSIONS = 96
#: A word with fewer bigrams gets no vector.
_LEAST_BIGRAMS = 3
_POWER_STEPS = 2


def word_vectors(lane: Lane) -> tuple[NDArray[np.int32], NDArray[np.int8]]:
    """Return each word's row, or 0, and the rows: see `WordGraph.vectors`."""
    first, second = lane.pairs >> 32, lane.pairs & 0xFFFFFFFF
    pmi = lane.bigram - stationary(lane, 3)[second]
    first, second, pmi = first[pmi > 0], second[pmi > 0], pmi[pmi > 0]
    known = np.bincount(np.append(first, second), minlength=len(lane.unigram)) >= _LEAST_BIGRAMS
    rows = (np.cumsum(known) * known).astype(np.int32)
    size = int(rows.max()) + 1
    first, second = rows[first], rows[second]
    # Without this, the few words that precede or follow everything would take every dimension.
    weights = pmi * (first > 0) * (second > 0)
    for side in (first, second):
        weights = weights / (np.bincount(side, pmi, size)[side] + 10) ** 0.35
    forward = _Matrix(first, second, weights, size)
    backward = _Matrix(second, first, weights, size)

    right = np.random.default_rng(0).standard_normal((size, _DIMENSIONS), np.float32)
    for _ in range(_POWER_STEPS):
        right = _orthonormal(backward.times(_orthonormal(forward.times(right))))
    left = forward.times(right)
    halves = [half / (np.linalg.norm(half, axis=1)[:, None] + 1e-9) for half in (left, right)]
    return rows, np.rint(127 * np.hstack(halves)).astype(np.int8)


class _Matrix:
    """A sparse square matrix."""

    def __init__(
        self, rows: NDArray[np.int32], columns: NDArray[np.int32], values: Floats, size: int
    ) -> None:
        order = np.argsort(rows, kind="stable")
        self._columns, self._values = columns[order], values[order].astype(np.float32)
        self._starts = np.searchsorted(rows[order], np.arange(size + 1)).tolist()

    def times(self, dense: Floats) -> Floats:
        product = np.zeros_like(dense)
        for row in range(len(dense)):
            span = slice(self._starts[row], self._starts[row + 1])
            product[row] = self._values[span] @ dense[self._columns[span]]
        return product


def _orthonormal(vectors: Floats) -> Floats:
    products = (vectors.T @ vectors).astype(float)
    # The ridge lets this work for a model with fewer words than dimensions.
    factor = np.linalg.cholesky(products + (1e-7 * products.trace() + 1e-12) * np.eye(_DIMENSIONS))
    result: Floats = vectors @ np.linalg.inv(factor).T.astype(np.float32)
    return result
