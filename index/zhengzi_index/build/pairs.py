"""Writes every lane's bigrams as one hash table, with filters in front. See `WordGraph`."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.arrays import save_arrays
from zhengzi_index.build.lanes import Lane, Pairs, union
from zhengzi_index.layout import PAIR_MIXER, STEPS_PER_DECADE

#: The share of the table that is filled. Fuller tables take longer to probe.
_LOAD = 0.7
#: Filters this full let about 4% of absent pairs through.
_PAIRS_A_CELL = 3
#: Pairs handled at a time, which keeps `learn` within its memory.
_CHUNK = 1 << 20


def write_pairs(folder: Path, lanes: list[Lane]) -> None:
    """Write the table and the filters."""
    pairs = union([lane.pairs for lane in lanes])
    homes = int(len(pairs) / _LOAD) + 1
    save_arrays(folder, pairs=_table(pairs, lanes, homes), homes=np.array([homes]))
    _write_filters(folder, pairs, len(lanes[0].unigram))


def _hash(pairs: Pairs, shift: int) -> NDArray[np.int64]:
    return (pairs.view(np.uint64) * np.uint64(PAIR_MIXER) >> np.uint64(shift)).view(np.int64)


def _slots(home: NDArray[np.int64]) -> NDArray[np.int32]:
    """In order of home, each pair takes its home or the slot after the pair before it."""
    order, rank = np.argsort(home, kind="stable"), np.arange(len(home), dtype=np.int32)
    slots = np.empty_like(rank)
    slots[order] = np.maximum.accumulate(home[order].astype(np.int32) - rank) + rank
    return slots


def _table(pairs: Pairs, lanes: list[Lane], homes: int) -> NDArray[np.uint32]:
    slots = _slots(_hash(pairs, 32) * homes >> 32)
    table = np.zeros((max(homes, int(slots.max(initial=0))) + 2, 3), np.uint32)
    table[slots, 0] = pairs >> 32
    table[slots, 1] = pairs & 0xFFFFFFFF
    for number, lane in enumerate(lanes):
        steps = np.clip(np.rint(lane.bigram * -STEPS_PER_DECADE), 1, 0xFF).astype(np.uint32)
        table[slots[np.searchsorted(pairs, lane.pairs)], 2] |= steps << 8 * number
    return table


def _write_filters(folder: Path, pairs: Pairs, words: int) -> None:
    """Give each word one Bloom filter of what follows it, and one of what it follows."""
    counts = np.zeros(2 * words, np.int64)
    counts[::2] = np.bincount(pairs >> 32, minlength=words)
    counts[1::2] = np.bincount(pairs & 0xFFFFFFFF, minlength=words)
    sizes = -(-counts // _PAIRS_A_CELL)
    starts = np.append(0, np.cumsum(sizes))
    cells = np.zeros(starts[-1], np.uint32)
    for at in range(0, len(pairs), _CHUNK):
        part = pairs[at : at + _CHUNK]
        bits = (1 << (_hash(part, 27) & 31) | 1 << (_hash(part, 22) & 31)).astype(np.uint32)
        for owner in (2 * (part >> 32), 2 * (part & 0xFFFFFFFF) + 1):
            np.bitwise_or.at(cells, starts[owner] + (_hash(part, 32) * sizes[owner] >> 32), bits)
    save_arrays(folder, filter_starts=starts.astype(np.int32), filters=cells)
