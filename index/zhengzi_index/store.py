"""What the corrector asks of the place that holds neighbour lists and counts."""

import enum
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray


class Category(enum.IntFlag):
    """The ways in which two characters are neighbours."""

    SS = 1  # same sound, same tone
    SD = 2  # same sound, different tone
    MS = 4  # similar sound, same tone
    MD = 8  # similar sound, different tone
    SC1 = 16  # Cangjie keys in equal parts
    SC2 = 32  # SC1, with position and layout
    SC3 = 64  # SC2, with common runs of keys
    RS = 128  # same radical and stroke count
    PHONETIC = 256  # same phonetic series
    FOUR_CORNER = 512  # same Four-Corner code
    STROKES = 1024  # nearly the same stroke sequence
    COMPONENTS = 2048  # mostly the same components
    VARIANT = 4096  # another code point for the same character
    KEYS = 8192  # pinyin one letter apart
    MISREAD = 16384  # sounds like the phonetic component of the other
    LOOSE = 32768  # loosely similar sound


#: One neighbour: its code point, its `Category` bits, and similarities from 0 to 255.
NEIGHBOR = np.dtype(
    [
        ("char", "<u4"),
        ("categories", "<u2"),
        ("sound", "u1"),
        ("cangjie", "u1"),
        ("strokes", "u1"),
        ("components", "u1"),
    ]
)


class Store(Protocol):
    """Lists and counts of one index. A call costs a fixed, small number of round trips.

    A store that has lost data raises `MissingDataError`; it never answers as if the data were
    empty.
    """

    def neighbors(self, chars: Sequence[str]) -> list[NDArray[np.void]]:
        """Return an array of `NEIGHBOR` for each character, empty if it has no list."""

    def counts(self, keys: NDArray[np.uint64]) -> NDArray[np.float32]:
        """Return the count of each string, given by its `ngram_key`; 0 if it was never seen."""
