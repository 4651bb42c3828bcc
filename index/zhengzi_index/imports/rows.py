"""Reading Google's n-gram layouts, and turning word n-grams into counts of strings.

Web 1T       天气 预报<TAB>count
Books v1, v2 天气 预报<TAB>year<TAB>count<TAB>[pages<TAB>]volumes
Books v3     天气 预报<TAB>year,count,volumes<TAB>year,count,volumes...
"""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.errors import InputError
from zhengzi_index.site.block import HAN, Block

#: Strings up to this long are counted wherever they occur; longer ones only as whole n-grams.
_ORDER = 4
#: What the releases hold beside their n-grams. `vocab_cs` is `vocab` again, in another order.
_NOT_COUNTS = re.compile(r"^\.|^vocab_cs|total|readme|\.idx$|\.html?$", re.IGNORECASE)
#: This also leaves out sentence markers, and Books' rows with parts of speech (`天气_NOUN`), which
#: repeat the plain ones.
_CHINESE = re.compile(f"[{HAN}]+(?: [{HAN}]+)*")
#: No corpus is this large, and a larger number could overflow a sum.
_MAX_COUNT = 10**18


def count_files(paths: Iterable[Path]) -> list[Path]:
    """List each file once, with a folder standing for the count files under it."""
    files = []
    for path in paths:
        found = [path]
        if path.is_dir():
            found = [f for f in sorted(path.rglob("*")) if not _NOT_COUNTS.search(f.name)]
        if not (found := [file.resolve() for file in found if file.is_file()]):
            raise InputError(f"{path} is neither a count file nor a folder that holds some.")
        files += found
    return list(dict.fromkeys(files))


def parse_row(line: bytes) -> tuple[str, int]:
    """Return a row's n-gram and its count over all years, or raise `ValueError`."""
    ngram, *fields = line.rstrip().split(b"\t")
    if fields and b"," in fields[0]:
        years = (field.split(b",") for field in fields)
        count = sum(int(matches) for _, matches, _ in years)
    elif len(fields) in (1, 3, 4):
        count = int(fields[0] if len(fields) == 1 else fields[1])
    else:
        raise ValueError("unknown layout")
    if not 0 <= count < _MAX_COUNT:
        raise ValueError("impossible count")
    return ngram.decode(), count


class Ngrams:
    """A chunk of Chinese word n-grams with their counts."""

    def __init__(self, simplify: Callable[[str], str]) -> None:
        self._simplify = simplify
        self._counts: dict[str, int] = {}

    def add(self, ngram: str, count: int) -> bool:
        """Add a row, and say whether it was all Chinese and so of use."""
        if ngram in self._counts:
            self._counts[ngram] += count
        elif _CHINESE.fullmatch(ngram):
            self._counts[ngram] = count
        else:
            return False
        return True

    def take_strings(self) -> tuple[NDArray[np.uint64], NDArray[np.float64]]:
        """Empty the chunk, and return the keys of its Simplified strings with their counts.

        An n-gram gives the strings that start in its first word and end in its last. Each
        occurrence of a string lies so in exactly one n-gram, so summing over orders is exact.
        """
        ngrams = [self._simplify(ngram) for ngram in self._counts]
        counts = np.array(list(self._counts.values()), np.float64)
        self._counts = {}
        block = Block("".join(ngrams).replace(" ", ""), np.zeros(0, np.float32))
        sizes = np.array([len(ngram) - ngram.count(" ") for ngram in ngrams], np.intp)
        first = np.array([len(ngram.partition(" ")[0]) for ngram in ngrams], np.intp)
        last = np.array([len(ngram.rpartition(" ")[2]) for ngram in ngrams], np.intp)
        starts = np.cumsum(sizes) - sizes

        rows = np.flatnonzero(sizes > _ORDER)
        keys, values = [block.keys(starts[rows], starts[rows] + sizes[rows])], [counts[rows]]
        owners = np.repeat(np.arange(len(ngrams)), first)
        offsets = np.arange(len(owners)) - np.repeat(np.cumsum(first) - first, first)
        for size in range(1, _ORDER + 1):
            after = sizes[owners] - offsets - size
            fits = (after >= 0) & (after < last[owners])
            places = starts[owners[fits]] + offsets[fits]
            keys.append(block.keys(places, places + size))
            values.append(counts[owners[fits]])
        return np.concatenate(keys), np.concatenate(values)
