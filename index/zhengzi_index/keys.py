"""The 64-bit keys under which strings are counted.

A key is a polynomial over code points, so the key of a longer string follows from the key of its
prefix, one multiplication a character. Stores mix the bits before they use them.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

MULTIPLIER = 0x9E3779B97F4A7C15
#: Starting values. They keep a site's own counts apart from those of the language at large.
GENERAL = 0x243F6A8885A308D3
SITE = 0x13198A2E03707344

_MASK = 2**64 - 1


def ngram_key(text: str, seed: int = GENERAL) -> int:
    """Return the key of a string. A word n-gram is its words joined with nothing between."""
    key = seed
    for char in text:
        key = (key * MULTIPLIER + ord(char)) & _MASK
    return key


def ngram_keys(texts: Iterable[str], seed: int = GENERAL) -> NDArray[np.uint64]:
    """Return the key of each string."""
    return np.fromiter((ngram_key(text, seed) for text in texts), np.uint64)
