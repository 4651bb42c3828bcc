"""A back-off word model as plain arrays: what model readers, estimators and writers exchange."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Level:
    """The n-grams of one order, with log10 values as in an ARPA file."""

    words: NDArray[np.int32]  # one row an n-gram, oldest word first
    probability: NDArray[np.float32]
    backoff: NDArray[np.float32]


@dataclass(frozen=True)
class NgramModel:
    """Word 0 is `<unk>`. Row i of the first level is word i. Sentence markers are optional."""

    vocabulary: list[str]
    levels: list[Level]
