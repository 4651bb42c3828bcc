"""The store that reads an index's own files, memory-mapped and shared between processes."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.manifest import damaged
from zhengzi_index.store import NEIGHBOR
from zhengzi_index.stores import layout
from zhengzi_index.stores.pages import (
    PAGE_BYTES,
    PAGE_SLOTS,
    find_codes,
    largest_counts,
    page_numbers,
)


class CountFile:
    """One table of counts: a header, then its pages."""

    def __init__(self, path: Path) -> None:
        data, page_count, self.entries = layout.map_file(path, layout.COUNTS_MAGIC)
        if not page_count or len(data) != layout.HEADER.size + page_count * PAGE_BYTES:
            raise damaged(path.parent, f"{path.name} has the wrong size")
        self.name = path.stem
        self.pages = np.frombuffer(data, np.uint32, offset=layout.HEADER.size).reshape(
            page_count, PAGE_SLOTS
        )

    def codes(self, hashes: NDArray[np.uint64]) -> NDArray[np.uint32]:
        """Return each hash's count code."""
        return find_codes(self.pages, page_numbers(hashes, len(self.pages)), hashes)


class NeighborFile:
    """All neighbour lists: a header, the sorted code points, where each list starts, the lists."""

    def __init__(self, path: Path) -> None:
        data, lists, records = layout.map_file(path, layout.NEIGHBORS_MAGIC)
        start = layout.HEADER.size + 4 * (2 * lists + 1)
        if len(data) != start + records * NEIGHBOR.itemsize:
            raise damaged(path.parent, f"{path.name} has the wrong size")
        directory = np.frombuffer(data, "<u4", 2 * lists + 1, layout.HEADER.size).tolist()
        self._starts: list[int] = directory[lists:]
        self._records = np.frombuffer(data, NEIGHBOR, records, start)
        #: The place of each character that has a list.
        self.places = dict(zip(map(chr, directory[:lists]), range(lists), strict=True))

    def get(self, char: str) -> NDArray[np.void]:
        """Return a character's list, as a read-only view."""
        place = self.places.get(char)
        if place is None:
            return self._records[:0]
        return self._records[self._starts[place] : self._starts[place + 1]]


class FileStore:
    """A `Store` on the files of an index."""

    def __init__(self, index_dir: str | Path) -> None:
        folder = Path(index_dir)
        self.lists = NeighborFile(folder / layout.NEIGHBORS_FILE)
        self.tables = [CountFile(path) for path in sorted(folder.glob(f"*{layout.COUNTS_SUFFIX}"))]

    def neighbors(self, chars: Sequence[str]) -> list[NDArray[np.void]]:
        """Return an array of `NEIGHBOR` for each character, empty if it has no list."""
        return [self.lists.get(char) for char in chars]

    def counts(self, keys: NDArray[np.uint64]) -> NDArray[np.float32]:
        """Return the count of each key, 0 if it was never seen."""
        return largest_counts(self.tables, keys)
