"""Segmenting a whole block at once, by unigram probability."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.counting import find_sorted
from zhengzi_index.layout import MAX_WORD
from zhengzi_index.site.block import HAN_END, Block, Places, runs

#: The log10 probability of a character that is not a word.
_RARE_CHAR = -9.0


@dataclass(frozen=True)
class Tokens:
    """The Chinese words of a block, in order, as spans and as places in `Segmenter.words`."""

    starts: Places
    ends: Places
    words: NDArray[np.int32]


class Segmenter:
    """Viterbi's search, run on every passage in step. Every Chinese character is a word."""

    def __init__(self, log_probabilities: Mapping[str, float]) -> None:
        chars = [chr(point) for point in (ord("〇"), *range(ord("㐀"), HAN_END))]
        floors = {char: max(log_probabilities.get(char, _RARE_CHAR), _RARE_CHAR) for char in chars}
        scores = floors | {w: p for w, p in log_probabilities.items() if 1 < len(w) <= MAX_WORD}
        self.words = list(scores)
        # The last score, which word -1 reads, is that of a span that is no word.
        self._scores = np.array([*scores.values(), -np.inf], np.float32)
        self._char_words = np.full(HAN_END, -1, np.int32)
        self._char_words[[*map(ord, chars)]] = np.arange(len(chars))

        block = Block.of(dict.fromkeys(self.words, 1))
        starts, ends = runs(block.inside)
        #: For each length from 2: the sorted keys of all word beginnings, and which word each is.
        self._beginnings = []
        for size in range(2, MAX_WORD + 1):
            whole, longer = np.flatnonzero(ends - starts == size), starts[ends - starts > size]
            places = np.concatenate([starts[whole], longer])
            keys, first = np.unique(block.keys(places, places + size), return_index=True)
            words = np.concatenate([whole, np.full(len(longer), -1)])[first]
            self._beginnings.append((keys, words.astype(np.int32)))

    def segment(self, block: Block) -> Tokens:
        """Return the likeliest words of each run of Chinese characters."""
        words = self._words_from(block)
        starts, ends = runs(block.han)
        best = np.zeros(len(block.chars), np.float32)
        sizes = np.zeros(len(block.chars), np.intp)
        places, left = ends - 1, 1
        while len(places):
            reach = min(left, MAX_WORD)
            scores = self._scores[words[places, :reach]]
            scores += best[places[:, None] + np.arange(1, reach + 1)]
            best[places], sizes[places] = scores.max(axis=1), scores.argmax(axis=1) + 1
            places, left = places[block.han[places - 1]] - 1, left + 1

        chosen = np.zeros(len(block.chars), bool)
        while len(starts):
            chosen[starts] = True
            starts = starts + sizes[starts]
            starts = starts[block.han[starts]]
        starts = np.flatnonzero(chosen)
        return Tokens(starts, starts + sizes[starts], words[starts, sizes[starts] - 1])

    def _words_from(self, block: Block) -> NDArray[np.int32]:
        """Return the word of each length that starts at each place, or -1."""
        words = np.full((len(block.chars), MAX_WORD), -1, np.int32)
        places = np.flatnonzero(block.han)
        words[places, 0] = self._char_words[block.chars[places]]
        for size, (keys, numbers) in enumerate(self._beginnings, 2):
            places = places[block.han[places + size - 1]]
            rows, found = find_sorted(keys, block.keys(places, places + size))
            places = places[found]
            words[places, size - 1] = numbers[rows[found]]
        return words
