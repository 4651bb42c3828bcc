"""The last reading of a site's text: into sentences of word ids, and into n-gram counts."""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.counting import BoundedCounter
from zhengzi_index.keys import SITE
from zhengzi_index.layout import NUMERAL
from zhengzi_index.lm.estimate import MARKERS, Sentences
from zhengzi_index.site.block import Block, runs
from zhengzi_index.site.segmenter import Segmenter

#: Longer strings are counted only if they are words.
_ORDER = 4
#: N-grams kept, the commonest first. Each takes 6 bytes in the index.
_MAX_NGRAMS = 10_000_000
#: Stands for every code, and every run of letters that is not one of the site's words.
_OTHER_LATIN = "<latin>"
_LETTERS = re.compile("[a-z]+")


class SentenceMaker:
    """Numbers words as it meets them. A run of letters or digits is one word."""

    def __init__(self, segmenter: Segmenter, latin: Collection[str]) -> None:
        self._segmenter, self._latin = segmenter, latin
        self.vocabulary = list(MARKERS)
        #: How often each word of the segmenter was used.
        self.uses = np.zeros(len(segmenter.words))
        self._ids: dict[str, int] = {}
        self._chinese_ids = np.zeros(len(segmenter.words), np.int32)

    def sentences(self, block: Block) -> Sentences:
        """Return one sentence for each passage."""
        tokens = self._segmenter.segment(block)
        self.uses += np.bincount(tokens.words, block.weights[tokens.starts], len(self.uses))
        for word in np.unique(tokens.words[self._chinese_ids[tokens.words] == 0]).tolist():
            self._chinese_ids[word] = self.word_id(self._segmenter.words[word])
        ids = np.zeros(len(block.chars), np.int32)
        ids[tokens.starts] = self._chinese_ids[tokens.words]
        for start, end in np.column_stack(runs(block.inside & ~block.han)).tolist():
            run = block.text[start:end]
            other = NUMERAL if run.isdigit() else _OTHER_LATIN
            ids[start] = self.word_id(run if run in self._latin else other)
        starts, ends = runs(block.inside)
        places = np.flatnonzero(ids)
        lengths = np.searchsorted(places, ends) - np.searchsorted(places, starts)
        return Sentences(ids[places], lengths, np.maximum(block.weights[starts], 1))

    def word_id(self, word: str) -> int:
        """Return a word's place in `vocabulary`, which it joins if it is new."""
        if word not in self._ids:
            self._ids[word] = len(self.vocabulary)
            self.vocabulary.append(word)
        return self._ids[word]


class NgramCounter:
    """Counts character n-grams under the `SITE` seed, outside mistyped Latin words."""

    def __init__(self, mistakes: Collection[str]) -> None:
        self._mistakes = mistakes
        self._counter = BoundedCounter(_MAX_NGRAMS)

    def add(self, block: Block) -> None:
        """Count one block."""
        allowed = block.inside.copy()
        for found in _LETTERS.finditer(block.text):
            if found[0] in self._mistakes:
                allowed[found.start() : found.end()] = False
        for size in range(1, _ORDER + 1):
            starts = block.windows(size, allowed)
            self._counter.add(block.keys(starts, starts + size, SITE), block.weights[starts])

    def totals(self, words: dict[str, float]) -> tuple[NDArray[np.uint64], NDArray[np.float32]]:
        """Return keys and counts, with those of the longer of `words`."""
        block = Block.of({word: count for word, count in words.items() if len(word) > _ORDER})
        starts, ends = runs(block.inside)
        self._counter.add(block.keys(starts, ends, SITE), block.weights[starts])
        keys, counts = self._counter.totals()
        return keys, counts.astype(np.float32)
