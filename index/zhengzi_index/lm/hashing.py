"""KenLM's hash functions and linear-probing tables, on whole arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

#: Buckets for each entry. This is KenLM's default: misses, the common case, stay short.
PROBING_MULTIPLIER = 1.5
_MURMUR = np.uint64(0xC6A4A7935BD1E995)
_SHIFT = np.uint64(47)


def word_hashes(words: Sequence[str]) -> NDArray[np.uint64]:
    """Return MurmurHash64A, with seed 0, of each word's UTF-8."""
    encoded = [word.encode() for word in words]
    lengths = np.array([len(word) for word in encoded], np.int64)
    hashes = np.empty(len(words), np.uint64)
    for length in np.unique(lengths).tolist():
        rows = np.flatnonzero(lengths == length)
        whole = length // 8
        padded = np.array([encoded[row] for row in rows.tolist()], f"S{8 * whole + 8}")
        blocks = padded.view("<u8").reshape(len(rows), whole + 1)
        state = np.full(len(rows), length, np.uint64) * _MURMUR
        for column in range(whole):
            block = blocks[:, column] * _MURMUR
            state = (state ^ ((block ^ (block >> _SHIFT)) * _MURMUR)) * _MURMUR
        if length % 8:
            state = (state ^ blocks[:, whole]) * _MURMUR
        state = (state ^ (state >> _SHIFT)) * _MURMUR
        hashes[rows] = state ^ (state >> _SHIFT)
    return hashes


def ngram_hashes(words: NDArray[np.int32]) -> NDArray[np.uint64]:
    """Hash each row of word ids, newest word first. A single word hashes to its id."""
    hashes = words[:, -1].astype(np.uint64)
    for column in range(words.shape[1] - 2, -1, -1):
        hashes *= np.uint64(8978948897894561157)
        hashes ^= (words[:, column] + 1).astype(np.uint64) * np.uint64(17894857484156487943)
    return hashes


def probing_table(entries: NDArray[np.void], declared: int) -> NDArray[np.void]:
    """Lay out entries by their `key` field in the table that KenLM expects for `declared` ones."""
    size = max(declared + 1, int(np.float32(PROBING_MULTIPLIER) * np.float32(declared)))
    homes = entries["key"] % np.uint64(size)
    # The row in the low bits makes the order of ties, and so the file, the same on every machine.
    packed = np.sort((homes << np.uint64(32)) | np.arange(len(entries), dtype=np.uint64))
    order = (packed & np.uint64(0xFFFFFFFF)).astype(np.int64)
    # In order of home, each entry takes its home or the bucket after the previous entry's.
    steps = np.arange(len(entries))
    buckets = np.maximum.accumulate((packed >> np.uint64(32)).astype(np.int64) - steps) + steps
    if wrapped := int(np.count_nonzero(buckets >= size)):
        free = np.ones(size, bool)
        free[buckets[:-wrapped]] = False
        buckets[-wrapped:] = np.flatnonzero(free)[:wrapped]
    table = np.zeros(size, entries.dtype)
    table[buckets] = entries[order]
    return table
