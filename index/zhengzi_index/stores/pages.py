"""Counts as fixed-size hashed pages, on arrays. `probe` describes the inside of a page."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.stores import probe

#: General counts are those of an imaginary corpus of this many characters.
CORPUS_CHARS = 1e9
PAGE_SLOTS = probe.page_slots()
PAGE_BYTES = 4 * PAGE_SLOTS
#: Codes are logarithms in steps of 2^(1/32), so a count is off by at most 1.1%. They run from
#: 2^-16 to 2^48; code 0 means absent.
_STEPS_PER_DOUBLING = 32
_CODE_OF_ONE = 512
_CODES = 2048
_COUNT_OF_CODE = np.exp2((np.arange(_CODES) - _CODE_OF_ONE) / _STEPS_PER_DOUBLING).astype("f4")
_COUNT_OF_CODE[0] = 0


class Table(Protocol):
    """One table of counts, wherever its pages are."""

    def codes(self, hashes: NDArray[np.uint64]) -> NDArray[np.uint32]:
        """Return each hash's count code."""


def hash_keys(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Spread keys evenly over 64 bits."""
    hashes = np.empty(len(keys), np.uint64)
    probe.mix(np.ascontiguousarray(keys, np.uint64), hashes)
    return hashes


def page_numbers(hashes: NDArray[np.uint64], page_count: int) -> NDArray[np.int64]:
    """Return the page of each hash in a table of that many pages."""
    pages = np.empty(len(hashes), np.int64)
    probe.locate(hashes, page_count, pages)
    return pages


def find_codes(
    pages: NDArray[np.uint32], rows: NDArray[np.int64], hashes: NDArray[np.uint64]
) -> NDArray[np.uint32]:
    """Look up each hash in the given row of `pages`."""
    codes = np.empty(len(hashes), np.uint32)
    probe.find(pages, rows, hashes, codes)
    return codes


def encode(counts: NDArray[np.floating]) -> NDArray[np.uint16]:
    """Return the code of each positive count."""
    steps = np.rint(np.log2(counts) * _STEPS_PER_DOUBLING)
    codes: NDArray[np.uint16] = np.clip(steps + _CODE_OF_ONE, 1, _CODES - 1).astype(np.uint16)
    return codes


def largest_counts(tables: Iterable[Table], keys: NDArray[np.uint64]) -> NDArray[np.float32]:
    """Return each key's largest count in any table.

    Tables that share a key estimate the same frequency on the same scale, so a sum would count it
    twice, and a mean would punish it for falling under one table's cut-off.
    """
    return counts_of_hashes(tables, hash_keys(keys))


def counts_of_hashes(tables: Iterable[Table], hashes: NDArray[np.uint64]) -> NDArray[np.float32]:
    """Do as `largest_counts` does, for keys that are already hashed."""
    best = None
    for table in tables:
        codes = table.codes(hashes)
        best = codes if best is None else np.maximum(best, codes, out=best)
    return np.zeros(len(hashes), np.float32) if best is None else _COUNT_OF_CODE.take(best)
