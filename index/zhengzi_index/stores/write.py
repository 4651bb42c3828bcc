"""Writers of the files that `FileStore` reads. Equal contents give equal bytes."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.counting import Totals, sum_by_key
from zhengzi_index.store import NEIGHBOR
from zhengzi_index.stores import layout, probe
from zhengzi_index.stores.pages import PAGE_SLOTS, encode, hash_keys, page_numbers

#: The share of slots in use. A page then overflows about once in 10^10, and few look-ups leave
#: their first cache line.
_LOAD = 0.65


def write_neighbors(folder: Path, lists: Mapping[str, NDArray[np.void]]) -> None:
    """Write each character's array of `NEIGHBOR`."""
    chars = sorted(char for char, neighbors in lists.items() if len(neighbors))
    starts = np.cumsum([0, *(len(lists[char]) for char in chars)])
    with (folder / layout.NEIGHBORS_FILE).open("wb") as file:
        file.write(
            layout.HEADER.pack(layout.NEIGHBORS_MAGIC, layout.LAYOUT, len(chars), starts[-1])
        )
        file.write(np.array([*map(ord, chars), *starts], "<u4").tobytes())
        for char in chars:
            file.write(np.asarray(lists[char], NEIGHBOR).tobytes())


def write_counts(
    folder: Path, keys: NDArray[np.uint64], counts: NDArray[np.number], table: str = "general"
) -> int:
    """Write or replace one table, and return its number of entries.

    The counts of a repeated key are summed, and a key with no positive sum is left out.
    """
    totals = sum_by_key(hash_keys(keys), counts)
    return write_table(folder, table, lambda: [totals])


def write_table(folder: Path, table: str, totals: Callable[[], Iterable[Totals]]) -> int:
    """Write a table from runs of distinct hashes in rising order, which are read at least twice."""
    entries = sum(int(np.count_nonzero(sums > 0)) for _, sums in totals())
    page_count = int(entries / (PAGE_SLOTS * _LOAD)) + 1
    path = folder / f"{table}{layout.COUNTS_SUFFIX}"
    while not _write_pages(path, totals(), page_count, entries):
        page_count += page_count // 8 + 1
    return entries


def _write_pages(path: Path, totals: Iterable[Totals], page_count: int, entries: int) -> bool:
    """Write the file from front to back. False means that a page overflowed."""
    with path.open("wb") as file:
        file.write(layout.HEADER.pack(layout.COUNTS_MAGIC, layout.LAYOUT, page_count, entries))
        first, unfinished = 0, np.zeros(PAGE_SLOTS, np.uint32)
        for hashes, sums in totals:
            hashes, sums = hashes[sums > 0], sums[sums > 0]
            if not len(hashes):
                continue
            rows = page_numbers(hashes, page_count) - first
            pages = np.zeros((rows[-1] + 1, PAGE_SLOTS), np.uint32)
            pages[0] = unfinished
            if not probe.insert(pages, rows, hashes, encode(sums)):
                return False
            file.write(pages[:-1].data)
            first, unfinished = first + int(rows[-1]), pages[-1]
        file.write(unfinished.data)
        file.write(bytes(unfinished.nbytes * (page_count - first - 1)))
    return True
