"""Part-of-speech bigrams. The lexicon's one tag for each word stands in for a tagger."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

_EDGE = "$"


def _bigrams(tags: Sequence[str]) -> Iterable[tuple[str, str]]:
    return pairwise((_EDGE, *tags, _EDGE))


def count_bigrams(passages: Iterable[Sequence[str]]) -> dict[str, int]:
    """Count the bigrams of tagged passages, as `first second`."""
    counts = Counter(" ".join(pair) for tags in passages for pair in _bigrams(tags))
    return dict(sorted(counts.items()))


class TagBigrams:
    """A bigram model over tags, with add-one smoothing."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self._counts: dict[tuple[str, str], int] = {}
        self._totals: Counter[str] = Counter()
        for pair, count in counts.items():
            first, second = pair.split(" ")
            self._counts[first, second] = count
            self._totals[first] += count
        self._kinds = len(self._totals) + 1

    def log_probability(self, tags: Sequence[str]) -> float:
        """Return the log10 probability of a passage's tags, from edge to edge."""
        return sum(
            math.log10((self._counts.get(pair, 0) + 1) / (self._totals[pair[0]] + self._kinds))
            for pair in _bigrams(tags)
        )

    def normalized(self, tags: Sequence[str]) -> float:
        """Return the mean over bigrams, so that passages of different lengths compare."""
        return self.log_probability(tags) / (len(tags) + 1)
