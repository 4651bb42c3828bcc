"""Sums by key, for more keys than fit in memory."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.atomic import flush_to_disk
from zhengzi_index.counting import Totals, sum_by_key
from zhengzi_index.stores.pages import hash_keys

#: Records are spread over this many files by the top byte of their hash, and summed a file at a
#: time: a billion records make files of 48 MB.
_PARTS = 256
_RECORD = np.dtype([("hash", "<u8"), ("count", "<f4")])
#: How many records of a file are read at once, which bounds the cost of a key that keeps recurring.
_READ_RECORDS = 4_000_000


class Tally:
    """Counts in a scratch folder, 12 bytes a record, which can go back to a checkpoint."""

    def __init__(self, folder: Path, checkpoint: Sequence[int] = (0,) * _PARTS) -> None:
        """Start empty, or from what `checkpoint()` returned for this folder."""
        folder.mkdir(parents=True, exist_ok=True)
        self._paths = [folder / f"{part:02x}" for part in range(_PARTS)]
        for path, size in zip(self._paths, checkpoint, strict=True):
            with path.open("ab") as file:
                if file.tell() < size:
                    raise ValueError(f"{path} is shorter than at its checkpoint")
                file.truncate(size)

    def add(self, keys: NDArray[np.uint64], counts: NDArray[np.number]) -> None:
        """Add counts. A call opens every file, so pass thousands of keys at a time."""
        hashes, sums = sum_by_key(hash_keys(keys), counts)
        records = np.empty(len(hashes), _RECORD)
        records["hash"], records["count"] = hashes, sums
        bounds = np.searchsorted(hashes >> np.uint64(56), np.arange(_PARTS + 1, dtype=np.uint64))
        for path, (start, end) in zip(self._paths, pairwise(bounds), strict=True):
            if start < end:
                with path.open("ab") as file:
                    file.write(records[start:end].tobytes())

    def checkpoint(self) -> list[int]:
        """Make everything added so far durable, and return the way back to this state."""
        for path in self._paths:
            flush_to_disk(path)
        return [path.stat().st_size for path in self._paths]

    def totals(self) -> Iterator[Totals]:
        """Yield the hashes of the keys, in order, with their sums."""
        for path in self._paths:
            hashes, sums = np.zeros(0, np.uint64), np.zeros(0)
            with path.open("rb") as file:
                while len(records := np.fromfile(file, _RECORD, _READ_RECORDS)):
                    hashes, sums = sum_by_key(
                        np.concatenate([hashes, records["hash"]]),
                        np.concatenate([sums, records["count"]]),
                    )
            yield hashes, sums
