"""Counting 64-bit keys in memory."""

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.keys import MULTIPLIER

Totals = tuple[NDArray[np.uint64], NDArray[np.float64]]


def sum_by_key(keys: NDArray[np.uint64], counts: NDArray[np.number]) -> Totals:
    """Return the distinct keys in order, and the sum of each one's counts."""
    if not len(keys):
        return keys, np.zeros(0)
    order = np.argsort(keys)
    keys = keys[order]
    starts = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
    return keys[starts], np.add.reduceat(counts[order], starts, dtype=np.float64)


class BoundedCounter:
    """Sums by key, which forgets the rarest keys when it has more than `limit`.

    Sums are exact until then, and lower bounds after. Memory is proportional to `limit`, and time
    to the number of keys added.
    """

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._keys, self._sums = np.zeros(0, np.uint64), np.zeros(0)
        self._waiting: list[Totals] = []

    def add(self, keys: NDArray[np.uint64], counts: NDArray[np.number]) -> None:
        """Add counts, thousands of keys at a time."""
        self._waiting.append(sum_by_key(keys, counts))
        if sum(len(keys) for keys, _ in self._waiting) > self._limit // 3:
            self._merge()

    def totals(self) -> Totals:
        """Return the keys in order, and their sums."""
        self._merge()
        return self._keys, self._sums

    def _merge(self) -> None:
        if not self._waiting:
            return
        keys, sums = sum_by_key(*map(np.concatenate, zip(*self._waiting, strict=True)))
        self._waiting = []
        places, known = find_sorted(self._keys, keys)
        self._sums[places[known]] += sums[known]
        places = np.searchsorted(self._keys, keys[~known])
        self._keys = np.insert(self._keys, places, keys[~known])
        self._sums = np.insert(self._sums, places, sums[~known])
        if (excess := len(self._keys) - self._limit) > 0:
            self._forget(excess)

    def _forget(self, excess: int) -> None:
        floor = np.partition(self._sums, excess - 1)[excess - 1]
        kept = self._sums > floor
        # Ties go by a scramble of the key, so that no range of keys is favoured.
        ties = np.flatnonzero(self._sums == floor)
        if room := self._limit - int(np.count_nonzero(kept)):
            scrambled = self._keys[ties] * np.uint64(MULTIPLIER)
            kept[ties[np.argpartition(scrambled, room)[:room]]] = True
        self._keys, self._sums = self._keys[kept], self._sums[kept]


def find_sorted(
    ordered: NDArray[np.uint64], keys: NDArray[np.uint64]
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Return a place in `ordered` for each key, and whether the key is there."""
    places, found = np.zeros(len(keys), np.intp), np.zeros(len(keys), bool)
    if len(ordered):
        order = np.argsort(keys)  # Searching in order is several times kinder to the cache.
        places[order] = np.minimum(np.searchsorted(ordered, keys[order]), len(ordered) - 1)
        found = ordered[places] == keys
    return places, found
