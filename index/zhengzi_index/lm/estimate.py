"""Estimating an interpolated, modified Kneser-Ney trigram model (Chen and Goodman, 1998)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.counting import BoundedCounter, sum_by_key
from zhengzi_index.errors import InputError
from zhengzi_index.lm.binary import BEGIN, END, UNKNOWN
from zhengzi_index.ngrams import Level, NgramModel

#: The first three words of every vocabulary.
MARKERS = (UNKNOWN, BEGIN, END)
_BEGIN, _END = 1, 2
#: Three ids are packed into one 64-bit key.
_BITS = 21
MAX_WORDS = 1 << _BITS
#: Estimating and writing take about 130 bytes a trigram, and the model file about 30.
MAX_TRIGRAMS = 6_000_000
#: For text too small or too regular to give its own discounts; the same as KenLM's fallback.
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_NEVER = -99.0


@dataclass(frozen=True)
class Sentences:
    """Sentences of word ids, end to end and without markers. A weight is a count, at least 1."""

    words: NDArray[np.int32]
    lengths: NDArray[np.int64]
    weights: NDArray[np.float32]


def estimate(
    vocabulary: list[str], chunks: Iterable[Sentences], max_trigrams: int = MAX_TRIGRAMS
) -> NgramModel:
    """Estimate a model over `vocabulary`, which starts with `MARKERS` and may grow with `chunks`.

    Past `max_trigrams`, the rarest trigrams and bigrams are dropped, and their share of
    probability goes to backing off. Every context's probabilities still sum to one.
    """
    seen = _Counts(max_trigrams)
    for chunk in chunks:
        if len(vocabulary) > MAX_WORDS:
            raise InputError(f"A model can hold at most {MAX_WORDS:,} words.")
        seen.add(chunk)
    trigram_keys, trigram_counts = seen.trigrams.totals()
    bigram_keys, bigram_counts = seen.bigrams.totals()
    word_keys, word_counts = seen.words.totals()

    # A kept trigram's start and end are at least as common, but were pruned on their own schedule.
    bigram_keys, bigram_counts = _with_parts(
        bigram_keys, bigram_counts, trigram_keys, trigram_counts
    )
    starts = np.searchsorted(bigram_keys, trigram_keys >> np.uint64(_BITS))
    ends = np.searchsorted(bigram_keys, trigram_keys & np.uint64(MAX_WORDS**2 - 1))
    pairs = _unpack(bigram_keys, 2)
    unigram_counts = np.zeros(len(vocabulary))
    unigram_counts[word_keys] = word_counts

    bigram_types = _left_contexts(bigram_counts, ends, trigram_counts)
    bigram_types = np.where(pairs[:, 0] == _BEGIN, bigram_counts, bigram_types)
    unigram_types = _left_contexts(unigram_counts, pairs[:, 1], bigram_counts)

    uniform = np.full(len(vocabulary), 1 / (len(vocabulary) - 1))
    first, _ = _interpolate(
        unigram_types, np.zeros(len(vocabulary), np.int64), np.zeros(1), uniform
    )
    lost = _pruned(unigram_counts, pairs[:, 0], bigram_counts)
    lost[_BEGIN] = max(seen.sentences - bigram_counts[pairs[:, 0] == _BEGIN].sum(), 0)
    lost[_END] = 0
    second, first_backoff = _interpolate(bigram_types, pairs[:, 0], lost, first[pairs[:, 1]])
    lost = _pruned(bigram_counts, starts, trigram_counts)
    lost[pairs[:, 1] == _END] = 0
    third, second_backoff = _interpolate(trigram_counts, starts, lost, second[ends])

    unigrams = _level(np.arange(len(vocabulary), dtype=np.int32)[:, None], first, first_backoff)
    unigrams.probability[_BEGIN] = _NEVER
    return NgramModel(
        list(vocabulary),
        [
            unigrams,
            _level(pairs, second, second_backoff),
            _level(_unpack(trigram_keys, 3), third, np.ones(len(third), np.float32)),
        ],
    )


class _Counts:
    """How often each n-gram occurs. `<s>` alone is never counted: nothing predicts it."""

    def __init__(self, limit: int) -> None:
        self.words = BoundedCounter(MAX_WORDS)
        self.bigrams, self.trigrams = BoundedCounter(limit), BoundedCounter(limit)
        self.sentences = 0.0

    def add(self, chunk: Sentences) -> None:
        ends = np.cumsum(chunk.lengths + 2)
        words = np.full(int(chunk.lengths.sum()) + 2 * len(ends), _END, np.uint64)
        inside = np.ones(len(words), bool)
        inside[ends - 1] = inside[ends - chunk.lengths - 2] = False
        words[ends - chunk.lengths - 2], words[inside] = _BEGIN, chunk.words
        weights = np.repeat(chunk.weights, chunk.lengths + 2)

        predicted = words != _BEGIN
        self.words.add(words[predicted], weights[predicted])
        pairs = (words[:-1] << np.uint64(_BITS)) | words[1:]
        self.bigrams.add(pairs[predicted[1:]], weights[1:][predicted[1:]])
        whole = predicted[1:-1] & predicted[2:]
        triples = (pairs[:-1] << np.uint64(_BITS)) | words[2:]
        self.trigrams.add(triples[whole], weights[2:][whole])
        self.sentences += float(chunk.weights.sum(dtype=np.float64))


def _with_parts(
    keys: NDArray[np.uint64],
    counts: NDArray[np.floating],
    trigrams: NDArray[np.uint64],
    trigram_counts: NDArray[np.floating],
) -> tuple[NDArray[np.uint64], NDArray[np.float64]]:
    """Return the bigrams, each counted at least as often as the trigrams that start or end so."""
    starts = sum_by_key(trigrams >> np.uint64(_BITS), trigram_counts)
    ends = sum_by_key(trigrams & np.uint64(MAX_WORDS**2 - 1), trigram_counts)
    merged = np.sort(np.concatenate([keys, starts[0], ends[0]]))
    merged = merged[np.concatenate([merged[:-1] != merged[1:], np.ones(min(len(merged), 1), bool)])]
    most = np.zeros(len(merged))
    for part_keys, part_counts in ((keys, counts), starts, ends):
        places = np.searchsorted(merged, part_keys)
        most[places] = np.maximum(most[places], part_counts)
    return merged, most


def _pruned(
    counts: NDArray[np.floating], parts: NDArray[np.integer], longer: NDArray[np.floating]
) -> NDArray[np.float64]:
    """Return how many occurrences of each n-gram lie in no kept longer one."""
    missing = counts - np.bincount(parts, longer, len(counts))
    return np.where(missing > 1e-4 * counts, missing, 0.0)  # Less than this is rounding.


def _left_contexts(
    counts: NDArray[np.floating], ends: NDArray[np.integer], longer: NDArray[np.floating]
) -> NDArray[np.float64]:
    """Count the distinct words before each n-gram, taking a pruned occurrence to have its own."""
    return np.bincount(ends, minlength=len(counts)) + _pruned(counts, ends, longer)


def _interpolate(
    counts: NDArray[np.floating],
    contexts: NDArray[np.integer],
    lost: NDArray[np.float64],
    lower: NDArray[np.float64],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return each n-gram's probability, and each context's weight for the order below."""
    classes = np.minimum(np.rint(counts), 5).astype(np.int8)
    kept = np.maximum(counts - _discounts(classes, lost.sum())[classes], 0)
    totals = np.bincount(contexts, counts, len(lost)) + lost
    totals[totals == 0] = 1
    weights = 1 - np.bincount(contexts, kept, len(lost)) / totals
    return kept / totals[contexts] + weights[contexts] * lower, weights


def _discounts(classes: NDArray[np.int8], pruned: float) -> NDArray[np.float64]:
    """Return the discount for counts of 0 to 5 or more. Pruned n-grams count as seen once."""
    n = np.bincount(classes, minlength=6).astype(float)
    n[1] += pruned
    three = _FALLBACK_DISCOUNTS
    if n[1:5].all():
        y = n[1] / (n[1] + 2 * n[2])
        found = tuple(k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3))
        if all(0 < discount < k for k, discount in enumerate(found, 1)):
            three = found
    return np.array([0, *three, three[2], three[2]])


def _unpack(keys: NDArray[np.uint64], order: int) -> NDArray[np.int32]:
    words = np.empty((len(keys), order), np.int32)
    for column in range(order):
        words[:, column] = (keys >> np.uint64(_BITS * (order - 1 - column))) % np.uint64(MAX_WORDS)
    return words


def _level(
    words: NDArray[np.int32], probability: NDArray[np.floating], backoff: NDArray[np.floating]
) -> Level:
    return Level(words, np.log10(probability).astype("f4"), np.log10(backoff).astype("f4"))
