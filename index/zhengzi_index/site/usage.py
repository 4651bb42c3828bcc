"""How much a string is used: in the site's raw text, and in the language at large."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.counting import BoundedCounter
from zhengzi_index.keys import SITE
from zhengzi_index.site.block import HAN_END, Block, Places, runs
from zhengzi_index.store import Store
from zhengzi_index.stores.files import CountFile
from zhengzi_index.stores.layout import COUNTS_SUFFIX
from zhengzi_index.stores.pages import CORPUS_CHARS, largest_counts
from zhengzi_index.stores.write import write_counts

ORDER = 3
#: N-grams kept, at 16 bytes each while counting.
_MAX_NGRAMS = 8_000_000
#: The language at large weighs as much as the site's text, and never less than this many
#: characters: a small log cannot show by itself which of two spellings is usual.
_LEAST_GENERAL_CHARS = 3e6
#: Seeds the keys of n-grams that the site's terms vouch for.
_VOUCHED = SITE


class UsageCounter:
    """Counts the Chinese 1- to 3-grams of blocks, typos included."""

    def __init__(self) -> None:
        self.ngrams = BoundedCounter(_MAX_NGRAMS)
        self.chars = np.zeros(HAN_END)

    def add(self, block: Block) -> None:
        """Count one block."""
        self.chars += np.bincount(block.chars, block.weights * block.han, HAN_END)
        for size in range(1, ORDER + 1):
            starts = block.windows(size, block.han)
            self.ngrams.add(block.keys(starts, starts + size), block.weights[starts])
        if block.trusted:
            starts, ends = runs(block.han)
            for size, places in ((2, starts[ends - starts == 2]), (3, block.windows(3, block.han))):
                self.ngrams.add(block.keys(places, places + size, _VOUCHED), block.weights[places])


class Usage:
    """The site's counts plus the general ones, as if from one text of `total` characters."""

    def __init__(self, counter: UsageCounter, general: Store, scratch: Path) -> None:
        write_counts(scratch, *counter.ngrams.totals(), table="raw")
        self._site = [CountFile(scratch / f"raw{COUNTS_SUFFIX}")]
        self._general = general
        #: How often the site uses each code point.
        self.site_chars = counter.chars
        self.general_chars = max(float(counter.chars.sum()), _LEAST_GENERAL_CHARS)
        self.total = self.general_chars + float(counter.chars.sum())

    def counts(self, keys: NDArray[np.uint64]) -> NDArray[np.float32]:
        """Return the joint count of strings of up to three characters."""
        return largest_counts(self._site, keys) + self.general(keys)

    def general(self, keys: NDArray[np.uint64]) -> NDArray[np.float32]:
        """Return the general share of the count, for strings of any length."""
        return self._general.counts(keys) * np.float32(self.general_chars / CORPUS_CHARS)

    def vouched(self, block: Block, places: Places) -> NDArray[np.bool_]:
        """Tell which characters lie in a stretch of text that the site's terms hold too."""
        found = np.zeros(len(places), bool)
        for size in (2, 3):
            for back in range(size):
                keys = block.keys(places - back, places - back + size, _VOUCHED)
                found |= largest_counts(self._site, keys) > 0
        return found
