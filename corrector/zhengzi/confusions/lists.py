"""Ranks a character's neighbours by how likely each is to have been meant instead."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from zhengzi.bundled import DATA, read_figures
from zhengzi.confusions.counts import ErrorCounts
from zhengzi_index.characters.table import CharacterTable
from zhengzi_index.index import Index
from zhengzi_index.keys import ngram_keys
from zhengzi_index.store import NEIGHBOR, Category, Store

FIGURES = "confusions.json"
#: A little shorter than Liu et al.'s lists, which average 104.
LENGTH = 100

_BITS = 1 << np.arange(16)
_SIMILARITIES = ("sound", "cangjie", "strokes", "components")


class Confusion(NamedTuple):
    """A character that may have been meant, and its chance given that there is an error."""

    char: str
    categories: Category
    probability: float


class ConfusionLists:
    """A log-linear model over categories, similarities, frequency and counts of real errors.

    `counts` are of substitutions in Traditional text, and serve both scripts.
    """

    def __init__(
        self,
        index: Index,
        counts: Mapping[str, int],
        weights: Sequence[float] = (),
        store: Store | None = None,
    ) -> None:
        self.characters = CharacterTable.load(index.path)
        self._script = index.script
        self._store = store or index.store
        self._counts = counts
        self._weights = np.array(weights)
        self.errors = functools.cache(self._errors)

    @classmethod
    def load(cls, index: Index, store: Store | None = None, folder: Path = DATA) -> Self:
        """Return the lists with the figures that training wrote."""
        figures = read_figures(FIGURES, folder)
        return cls(index, figures["counts"], figures["weights"], store)

    def neighbors(self, char: str, traditional: bool) -> NDArray[np.void]:
        """Return the index's `NEIGHBOR` entries for a character that are in one script."""
        (entries,) = self._store.neighbors([char])
        listed = (self.characters[chr(code)] for code in entries["char"])
        in_script = [other.traditional if traditional else other.simplified for other in listed]
        return np.compress(in_script, entries)

    def ranked(self, char: str, traditional: bool, *, meant: bool = False) -> list[Confusion]:
        """Return what a typed character may stand for; with `meant`, what may be typed for it."""
        entries, features = self.describe(char, traditional, meant=meant)
        odds = np.exp(features @ self._weights)
        chances = (odds / odds.sum()).tolist()
        rows = entries.tolist()
        best = np.argsort(-odds, kind="stable")[:LENGTH]
        return [Confusion(chr(rows[i][0]), Category(rows[i][1]), chances[i]) for i in best]

    def describe(
        self, char: str, traditional: bool, *, meant: bool = False
    ) -> tuple[NDArray[np.void], NDArray[np.float64]]:
        """Return the candidates, which real errors add to the neighbours, and their features."""
        errors = self.errors(traditional)
        forward, backward = errors.meant_for, errors.typed_for
        if meant:
            forward, backward = backward, forward
        entries = self.neighbors(char, traditional)
        seen = sorted({*map(ord, forward(char)), *map(ord, backward(char))} - {*entries["char"]})
        entries = np.append(entries, np.array([(code, 0, 0, 0, 0, 0) for code in seen], NEIGHBOR))
        others = list(map(chr, entries["char"]))
        simple = [self._script.simplify_char(other, traditional) for other in others]
        frequency = np.log1p(self._store.counts(ngram_keys(simple)), dtype=np.float64) / 10
        history = np.array(
            [
                (
                    forward(char).get(other, 0),
                    backward(char).get(other, 0),
                    len(backward(other)),
                    len(forward(other)),
                    errors.by_sound(char, other),
                )
                for other in others
            ]
        ).reshape(-1, 5)
        similarities = np.column_stack([entries[name] / 255 for name in _SIMILARITIES])
        columns = [
            (entries["categories"][:, None] & _BITS) > 0,
            entries["categories"] == 0,
            similarities,
            similarities**4,
            frequency,
            frequency**2,
            np.log1p(np.arange(len(entries))),
            history > 0,
            np.log1p(history),
        ]
        return entries, np.column_stack(columns).astype(np.float64)

    def _errors(self, traditional: bool) -> ErrorCounts:
        counts = list(self._counts.items())
        if not traditional:
            simple = functools.partial(self._script.simplify_char, traditional=True)
            counts = [("".join(map(simple, pair)), count) for pair, count in counts]
        return ErrorCounts(counts, self.characters)
