"""Finding the typos in a log: strings one neighbour away from a far commoner one."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.keys import GENERAL, MULTIPLIER
from zhengzi_index.site.block import HAN_END, Block, Places
from zhengzi_index.site.segmenter import Tokens
from zhengzi_index.site.usage import Usage
from zhengzi_index.store import Store

Keys = NDArray[np.uint64]
Floats = NDArray[np.float32]

#: How much commoner a rival spelling must be. People mistype a word far less than once in this
#: many times.
RATIO = 8.0
#: Gains, as log10, in a passage's probability under all the other passages. The first marks a typo
#: by itself; a lower one would drop many rare names. The second is a handicap for a character
#: inside a known word. The third, under bigrams alone, picks what the costlier trigrams judge.
_IMPLAUSIBLE, _IN_WORD, _WORTH_JUDGING = 3.5, 1.0, 0.6
#: A word rarer than this (log10) turns up by accident about as often as on purpose.
_LIVING_WORD = -7.0
#: Neighbours tried for a character, likeliest first, among this many commonest characters.
_RIVALS = 64
_ALPHABET = 5000
#: Pseudo-counts that an order gives to the one below it.
_PRIORS = _BIGRAM_PRIOR, _TRIGRAM_PRIOR = 100.0, 5.0
#: Characters on each side that share a trigram with the one in question.
_REACH = 2
#: A stored count can be this much too high.
_ROUNDING = np.float32(1.011)
#: The bigram tables hold log10 probabilities in one byte, in steps of 1/12.
_STEPS_PER_DECADE = 12
_CHUNK = 8192


class TypoFinder:
    """Compares each character with its neighbours under a character trigram model of `Usage`."""

    def __init__(self, usage: Usage, store: Store) -> None:
        self._usage = usage
        points = np.arange(HAN_END, dtype=np.uint64)
        counts = usage.counts(_extend(np.uint64(GENERAL), points)) * (points >= ord("〇"))
        # Letter 0 stands for no character, and for any that is too rare to be meant.
        self._alphabet = np.append(np.uint64(0), _commonest(counts))
        letters = np.zeros(HAN_END, np.int32)
        letters[self._alphabet] = np.arange(len(self._alphabet))

        typed = np.flatnonzero(usage.site_chars)
        self._rivals = np.zeros((HAN_END, _RIVALS), np.int32)
        for point, neighbors in zip(typed, store.neighbors([*map(chr, typed)]), strict=True):
            rivals = letters[neighbors["char"][neighbors["char"] < HAN_END]]
            rivals = rivals[rivals > 0][:_RIVALS]
            self._rivals[point, : len(rivals)] = rivals

        contexts = _commonest(usage.site_chars)
        self._rows = np.zeros(HAN_END, np.int32)
        self._rows[contexts] = len(self._alphabet) * np.arange(1, len(contexts) + 1)
        self._after, self._before = self._bigram_tables(contexts, counts)

    def find(self, block: Block, tokens: Tokens) -> Places:
        """Return the places of the characters that look mistyped."""
        chars = np.where(block.han, block.chars, 0).astype(np.uint64)
        places = np.flatnonzero(block.han)
        sizes = tokens.ends - tokens.starts
        handicap = _IN_WORD * np.repeat((sizes > 1) & (tokens.scores > _LIVING_WORD), sizes)
        windows = chars[places[:, None] + np.arange(-_REACH, _REACH + 1)]
        rivals, gain = self._best_rivals(windows)
        typed = [self._counts(keys) for keys in _ngram_keys(windows[:, 1:-1], 2)]
        gain -= self._log_probability(windows[:, 1:-1], typed, block.weights[places])
        rows = np.flatnonzero(gain - handicap > _WORTH_JUDGING)
        places = places[rows]
        places = places[
            self._judge(windows[rows], rivals[rows], block.weights[places], handicap[rows])
        ]
        return places[~self._usage.vouched(block, places)]

    def _judge(
        self, windows: Keys, rivals: Keys, own: Floats, handicap: NDArray[np.float64]
    ) -> NDArray[np.bool_]:
        """Tell where the rival is far commoner, and the typed form implausible or a habit."""
        keys = _ngram_keys(windows, 3)
        typed = [self._counts(level) for level in keys]
        windows[:, _REACH] = rivals
        rival = [self._counts(level) for level in _ngram_keys(windows, 3)]
        gain = self._log_probability(windows, rival, np.zeros_like(own)) - handicap
        gain -= self._log_probability(windows, typed, own)
        bigrams, trigrams = ((typed[n] > 0) & (rival[n] >= RATIO * typed[n]) for n in (1, 2))
        implausible = (bigrams.any(axis=1) | trigrams.any(axis=1)) & (gain > _IMPLAUSIBLE)
        # A typo that many people make is not implausible, but only this log knows it.
        habit = trigrams & (typed[2] > own[:, None] * _ROUNDING)
        habit[habit] = self._usage.general(keys[2][habit]) == 0
        mistyped: NDArray[np.bool_] = implausible | habit.any(axis=1) & (gain > np.log10(RATIO))
        return mistyped

    def misspelt(
        self, words: Sequence[str], counts: NDArray[np.floating], in_site: Callable[[Keys], Floats]
    ) -> NDArray[np.bool_]:
        """Tell which words have a far commoner rival. `in_site` counts strings of any length."""
        block = Block.of(dict.fromkeys(words, 1))
        sizes = np.array([len(word) for word in words], np.intp)
        places = np.flatnonzero(block.han)
        word = np.repeat(np.arange(len(words)), sizes)
        ends = places[np.cumsum(sizes) - 1] + 1
        keys = block.keys(ends - sizes, ends)
        weight = np.uint64(MULTIPLIER) ** (ends[word] - places - 1).astype(np.uint64)
        strongest = np.zeros(len(words))
        for letters in self._rivals[block.chars[places]].T:
            rivals = keys[word] + (self._alphabet[letters] - block.chars[places]) * weight
            np.maximum.at(strongest, word, in_site(rivals) + self._usage.general(rivals))
        return strongest >= RATIO * (counts + self._usage.general(keys))

    def _bigram_tables(
        self, contexts: Keys, counts: Floats
    ) -> tuple[NDArray[np.int8], NDArray[np.int8]]:
        """Return P(letter | context) and P(context | letter), flat. Row 0 is for no context."""
        alphabet, start = self._alphabet, np.uint64(GENERAL)
        after, before = np.zeros((2, len(contexts) + 1, len(alphabet)), np.int8)
        single = self._unigram(counts)
        after[0] = _steps(single[alphabet])
        for row, context in enumerate(contexts[:, None], 1):
            pairs = self._usage.counts(_extend(_extend(start, context), alphabet))
            after[row] = _steps(_smooth(pairs, counts[context], single[alphabet], _BIGRAM_PRIOR))
            pairs = self._usage.counts(_extend(_extend(start, alphabet), context))
            before[row] = _steps(_smooth(pairs, counts[alphabet], single[context], _BIGRAM_PRIOR))
        after[:, 0] = before[:, 0] = np.iinfo(np.int8).min
        return after.ravel(), before.ravel()

    def _best_rivals(self, windows: Keys) -> tuple[Keys, Floats]:
        """Return the neighbour that bigrams like best in the middle of each window; its score."""
        best, steps = np.zeros(len(windows), np.int32), np.zeros(len(windows), np.float32)
        for start in range(0, len(windows), _CHUNK):
            part = slice(start, start + _CHUNK)
            letters = self._rivals[windows[part, 2]]
            scores = self._after.take(self._rows[windows[part, 1], None] + letters).astype(np.int16)
            scores += self._before.take(self._rows[windows[part, 3], None] + letters)
            chosen = np.arange(len(letters)), scores.argmax(axis=1)
            best[part], steps[part] = letters[chosen], scores[chosen]
        return self._alphabet[best], steps / np.float32(_STEPS_PER_DECADE)

    def _counts(self, keys: Keys) -> Floats:
        return self._usage.counts(keys.ravel()).reshape(keys.shape)

    def _log_probability(self, windows: Keys, counts: list[Floats], own: Floats) -> Floats:
        """Score each window from its middle on, less `own` occurrences. 0 is no character."""
        others = [np.maximum(level - own[:, None] * _ROUNDING, 0) for level in counts]
        probability = self._unigram(others[0])
        for contexts, level, prior in zip(others, others[1:], _PRIORS, strict=False):
            probability = _smooth(level, contexts[:, :-1], probability[:, 1:], prior)
        scores: Floats = (np.log10(probability) * (windows[:, len(counts) - 1 :] > 0)).sum(axis=1)
        return scores

    def _unigram(self, counts: Floats) -> Floats:
        return (counts + np.float32(0.5)) / np.float32(self._usage.total)


def _extend(keys: Keys | np.uint64, chars: Keys) -> Keys:
    extended: Keys = np.multiply(keys, np.uint64(MULTIPLIER)) + chars
    return extended


def _ngram_keys(windows: Keys, order: int) -> list[Keys]:
    """Return, for each size up to `order`, the keys of the n-grams in each window."""
    keys = [_extend(np.uint64(GENERAL), windows)]
    for size in range(2, order + 1):
        keys.append(_extend(keys[-1][:, :-1], windows[:, size - 1 :]))
    return keys


def _commonest(counts: NDArray[np.floating]) -> Keys:
    order = np.argsort(-counts, kind="stable")[:_ALPHABET]
    return order[counts[order] > 0].astype(np.uint64)


def _smooth(counts: Floats, contexts: Floats, lower: Floats, prior: float) -> Floats:
    # The general counts are estimates, in which a string can outnumber its own beginning.
    smoothed: Floats = (counts + prior * lower) / (np.maximum(contexts, counts) + prior)
    return smoothed


def _steps(probability: Floats) -> Floats:
    steps: Floats = np.rint(np.log10(probability) * _STEPS_PER_DECADE).clip(-127, 0)
    return steps
