"""Writing a model as a KenLM probing binary, which `kenlm.Model` memory-maps.

KenLM keeps two flags in the signs of a weight. A probability is stored positive if a longer n-gram
ends with this one. A zero back-off is stored as -0.0 unless a longer n-gram starts with this one.
"""

import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.counting import find_sorted
from zhengzi_index.errors import InputError
from zhengzi_index.lm.binary import PARAMETERS, SANITY, UNKNOWN
from zhengzi_index.lm.hashing import PROBING_MULTIPLIER, ngram_hashes, probing_table, word_hashes
from zhengzi_index.ngrams import Level, NgramModel

#: The highest order that the kenlm package is compiled for.
MAX_ORDER = 6
_WORD = np.dtype([("key", "<u8"), ("id", "<u4")])
_MIDDLE = np.dtype([("key", "<u8"), ("probability", "<f4"), ("backoff", "<f4")])
_LONGEST = np.dtype([("key", "<u8"), ("probability", "<f4")])


def write_kenlm(model: NgramModel, path: Path) -> None:
    """Write the model with its word ids unchanged. It scores as its ARPA text would.

    N-grams that pruning took from under longer ones are put back with their backed-off
    probability, which changes no score. An absent `<s>` or `</s>` is read as `<unk>`.
    """
    _check(model)
    levels = list(model.levels)
    if len(levels) == 1:  # KenLM needs a table of bigrams, even an empty one.
        nothing = np.zeros(0, np.float32)
        levels.append(Level(np.zeros((0, 2), np.int32), nothing, nothing))
    orders = [_Order(level) for level in levels]
    for n in range(len(orders) - 1, 0, -1):
        orders[n - 1].support(orders[n].words)
    for n in range(1, len(orders)):
        orders[n].fill_blanks(orders[n - 1])

    counts = [len(order.keys) for order in orders]
    header = SANITY + PARAMETERS.pack(len(orders), PROBING_MULTIPLIER, 0, True, 0)
    header += struct.pack(f"<{len(counts)}Q", *counts)
    with path.open("wb") as file:
        file.write(header + bytes(-len(header) % 8))
        file.write(struct.pack("<II", 0, counts[0]))
        file.write(_vocabulary_table(model.vocabulary).tobytes())
        unigrams = orders[0].entries(_MIDDLE)
        file.write(np.column_stack([unigrams["probability"], unigrams["backoff"]]).tobytes())
        file.write(bytes(8))  # KenLM's spare row, for a model that lacks <unk>.
        for order in orders[1:]:
            entries = order.entries(_LONGEST if order is orders[-1] else _MIDDLE)
            file.write(probing_table(entries, len(entries)).view(np.uint8).data)
        file.write("".join(f"{word}\0" for word in model.vocabulary).encode())


class _Order:
    """The n-grams of one order, sorted by hash. A probability of NaN is yet to be worked out."""

    def __init__(self, level: Level) -> None:
        self._sort(level.words, np.minimum(level.probability, 0), level.backoff)
        if (self.keys[1:] == self.keys[:-1]).any():
            raise InputError(f"The model lists a {level.words.shape[1]}-gram twice.")

    def _sort(
        self,
        words: NDArray[np.int32],
        probability: NDArray[np.float32],
        backoff: NDArray[np.float32],
    ) -> None:
        keys = ngram_hashes(words)
        order = np.argsort(keys)
        self.keys, self.words = keys[order], words[order]
        self.probability = probability[order].astype(np.float32)
        self.backoff = backoff[order].astype(np.float32)
        self.ends_longer = self.starts_longer = np.zeros(len(keys), bool)

    def support(self, longer: NDArray[np.int32]) -> None:
        """Hold, and flag, the start and the end of each n-gram of the next order."""
        starts, ends = ngram_hashes(longer[:, :-1]), ngram_hashes(longer[:, 1:])
        blanks = np.concatenate(
            [longer[~_among(starts, self.keys), :-1], longer[~_among(ends, self.keys), 1:]]
        )
        if len(blanks):
            blanks = blanks[np.unique(ngram_hashes(blanks), return_index=True)[1]]
            self._sort(
                np.concatenate([self.words, blanks]),
                np.concatenate([self.probability, np.full(len(blanks), np.nan, np.float32)]),
                np.concatenate([self.backoff, np.zeros(len(blanks), np.float32)]),
            )
        self.starts_longer = _among(self.keys, np.sort(starts))
        self.ends_longer = _among(self.keys, np.sort(ends))

    def fill_blanks(self, below: "_Order") -> None:
        """Give each added n-gram the probability that backing off would."""
        blank = np.isnan(self.probability)
        words = self.words[blank]
        start = np.searchsorted(below.keys, ngram_hashes(words[:, :-1]))
        end = np.searchsorted(below.keys, ngram_hashes(words[:, 1:]))
        self.probability[blank] = below.backoff[start] + below.probability[end]

    def entries(self, dtype: np.dtype[np.void]) -> NDArray[np.void]:
        """Return the records as KenLM stores them."""
        entries = np.empty(len(self.keys), dtype)
        entries["key"] = self.keys
        entries["probability"] = np.copysign(self.probability, np.where(self.ends_longer, 1, -1))
        if dtype == _MIDDLE:
            zero = np.where(self.starts_longer, 0.0, -0.0)
            entries["backoff"] = np.where(self.backoff == 0, zero, self.backoff)
        return entries


def _among(keys: NDArray[np.uint64], ordered: NDArray[np.uint64]) -> NDArray[np.bool_]:
    return find_sorted(ordered, keys)[1]


def _vocabulary_table(vocabulary: list[str]) -> NDArray[np.void]:
    entries = np.empty(len(vocabulary) - 1, _WORD)
    entries["key"] = word_hashes(vocabulary[1:])
    entries["id"] = np.arange(1, len(vocabulary))
    return probing_table(entries, len(vocabulary))


def _check(model: NgramModel) -> None:
    words = model.vocabulary
    if not 1 <= len(model.levels) <= MAX_ORDER:
        raise InputError(f"The model has order {len(model.levels)}; KenLM reads 1 to {MAX_ORDER}.")
    if words[:1] != [UNKNOWN] or len(set(words)) != len(words):
        raise InputError(f"A model's words must be distinct, with {UNKNOWN} first.")
    if any(not word or "\0" in word for word in words):
        raise InputError("A model's word cannot be empty or hold a NUL.")
    if not np.array_equal(model.levels[0].words[:, 0], np.arange(len(words))):
        raise InputError("A model's unigrams must be its words, in order.")
    for n, level in enumerate(model.levels, 1):
        if len(level.words) and not 0 <= level.words.min() <= level.words.max() < len(words):
            raise InputError(f"A {n}-gram of the model has a word that is not in its vocabulary.")
        if np.isnan(level.probability).any() or not np.isfinite(level.backoff).all():
            raise InputError(f"A {n}-gram of the model has a weight that is not a number.")
