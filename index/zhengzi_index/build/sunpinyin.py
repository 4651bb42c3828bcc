"""Reads sunpinyin's trigram model and its word list."""

import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.errors import SourceError
from zhengzi_index.ngrams import Level, NgramModel

#: Word numbers under this are punctuation and classes, and have no text.
_FIRST_WORD = 100
#: The numbers of the comma and the full stop, which stand in for the edges of a passage.
_COMMA, _FULL_STOP = 70, 71
_PROBABILITIES, _BACKOFFS = 1 << 16, 1 << 14
_WORD_MASK = (1 << 18) - 1


def read_sunpinyin(model_path: Path, words_path: Path) -> NgramModel:
    """Return the model in `lm_sc.t3g`, without its punctuation.

    What follows a comma becomes what follows `<s>`, and a full stop becomes `</s>`.
    """
    try:
        return _named(_read_levels(model_path.read_bytes()), _read_words(words_path.read_bytes()))
    except (ValueError, IndexError, OSError, struct.error) as error:
        raise SourceError(
            f"cannot read the language model {model_path}: {error}. Reinstall the package "
            "sunpinyin-data, or pass --sources with a good copy."
        ) from error


def _read_words(data: bytes) -> list[str]:
    count, _, at = struct.unpack_from("<3I", data)
    return data[at:].decode("utf-32-le").split("\0")[:count]


def _read_levels(data: bytes) -> list[Level]:
    order, logarithmic, *sizes = struct.unpack_from("<6I", data)
    if order != 3:
        raise ValueError("it is not a trigram model")
    values = np.frombuffer(data, "<f4", _PROBABILITIES + _BACKOFFS, 24)
    at = 24 + values.nbytes
    logs = -values / np.log(10) if logarithmic else np.log10(np.maximum(values, 1e-30))
    probabilities, backoffs = np.split(logs.astype(np.float32), [_PROBABILITIES])

    levels = []
    history: NDArray[np.int32] = np.zeros((1, 0), np.int32)
    for depth, size in enumerate(sizes):
        # Each level ends with a sentinel.
        table = np.frombuffer(data, "<u4", size * (2 if depth == order else 3), at)
        at += table.nbytes
        nodes = table.reshape(size, -1).astype(np.int64)
        head, body = nodes[:-1, 0], nodes[:-1, 1]
        if depth:
            history = np.column_stack([history, head & _WORD_MASK]).astype(np.int32)
        if depth == order:
            probability = probabilities[head >> 18 | (body >> 25 & 3) << 14]
            levels.append(Level(history, probability, np.zeros_like(probability)))
        else:
            if depth:
                levels.append(Level(history, probabilities[body & 0xFFFF], backoffs[head >> 18]))
            children = nodes[:, 1] >> 16 | nodes[:, 2] >> 25 << 16
            children[-1] = sizes[depth + 1] - 1
            history = np.repeat(history, np.diff(children), axis=0)
    return levels


def _named(levels: list[Level], words: list[str]) -> NgramModel:
    """Renumber the words, and drop the n-grams that hold one without text."""
    names = {0: "<unk>", _COMMA: "<s>", _FULL_STOP: "</s>"}
    numbers = np.full(_WORD_MASK + 1, -1, np.int32)
    vocabulary: dict[str, int] = {}
    for word in [0, *levels[0].words[:, 0].tolist()]:
        name = words[word] if word >= _FIRST_WORD else names.get(word)
        if name and name not in vocabulary:
            numbers[word] = vocabulary[name] = len(vocabulary)
    start, end = vocabulary["<s>"], vocabulary["</s>"]

    kept = []
    for level in levels:
        rows = numbers[level.words]
        keep = (rows > 0).all(axis=1)
        keep &= (rows[:, 1:] != start).all(axis=1) & (rows[:, :-1] != end).all(axis=1)
        kept.append(Level(rows[keep], level.probability[keep], level.backoff[keep]))
    first = kept[0]
    kept[0] = Level(
        np.arange(len(vocabulary), dtype=np.int32)[:, None],
        np.insert(first.probability, 0, first.probability.min()),
        np.insert(first.backoff, 0, 0),
    )
    return NgramModel(list(vocabulary), kept)
