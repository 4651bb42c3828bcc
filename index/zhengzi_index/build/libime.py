"""Lists the n-grams of libime's model, a quantised KenLM trie.

`kenlm.Model` scores with this file but cannot list it, and the word graph and the counts are made
from the list. Every read is checked against KenLM's own scores.
"""

import struct
from pathlib import Path

import kenlm
import numpy as np
from numpy.typing import NDArray

from zhengzi_index.errors import SourceError
from zhengzi_index.ngrams import Level, NgramModel

_PARAMETERS_AT = 88
_COUNTS_AT = 108
_QUANTISED_TRIE, _QUANTISED_ARRAY_TRIE = 3, 5
_UNIGRAM = np.dtype([("probability", "<f4"), ("backoff", "<f4"), ("next", "<u8")])
_CHECKED_NGRAMS = 200


def read_libime(path: Path) -> NgramModel:
    """Return the model in `zh_CN.lm`."""
    try:
        model = _read(path.read_bytes())
        _check(model, kenlm.Model(str(path)))
    except (ValueError, IndexError, OSError, struct.error) as error:
        raise SourceError(
            f"cannot read the language model {path}: {error}. Reinstall the package "
            "libime-data-language-model, or pass --sources with a good copy."
        ) from error
    return model


def _read(data: bytes) -> NgramModel:
    order, _, layout = struct.unpack_from("<B3xfI", data, _PARAMETERS_AT)
    if order != 3 or layout not in (_QUANTISED_TRIE, _QUANTISED_ARRAY_TRIE):
        raise ValueError("it is not a quantised trigram trie")
    words, bigrams, trigrams = struct.unpack_from("<3Q", data, _COUNTS_AT)
    at = _aligned(_COUNTS_AT + 24) + 8 * (words + 1)

    probability_bits, backoff_bits = data[at + 1], data[at + 2]
    at += 8
    tables = []
    for bits in (probability_bits, backoff_bits, probability_bits):
        tables.append(np.frombuffer(data, "<f4", 1 << bits, at))
        at += 4 << bits
    unigrams = np.frombuffer(data, _UNIGRAM, words + 2, at)
    at += unigrams.nbytes

    pointer_bits = trigrams.bit_length()
    high = np.zeros(bigrams + 1, np.int64)
    if layout == _QUANTISED_ARRAY_TRIE:
        pointer_bits -= _chopped_bits(bigrams + 1, trigrams, data[at + 1])
        steps = np.frombuffer(data, "<i8", (trigrams >> pointer_bits) + 1, _aligned(at) + 8)
        high = np.searchsorted(steps, np.arange(bigrams + 1), side="right") - 1
        at += steps.nbytes + 15

    word_bits = words.bit_length()
    widths = (word_bits, backoff_bits, probability_bits, pointer_bits)
    (first, backoff, probability, low), at = _unpack(data, at, bigrams + 1, widths)
    # The trie is reversed: a bigram hangs under its last word.
    bounds = np.asarray(unigrams["next"][: words + 1], np.int64)
    last = np.repeat(np.arange(words), bounds[1:] - bounds[:-1])
    pairs = np.column_stack([first[:-1], last]).astype(np.int32)
    second = Level(pairs, tables[0][probability[:-1]], tables[1][backoff[:-1]])

    (first, probability), at = _unpack(data, at, trigrams + 1, (word_bits, probability_bits))
    pointers = np.asarray(high << pointer_bits | low, np.int64)
    endings = np.repeat(pairs, pointers[1:] - pointers[:-1], axis=0)
    triples = np.column_stack([first[:-1], endings]).astype(np.int32)
    third = Level(triples, tables[2][probability[:-1]], np.zeros(trigrams, np.float32))

    vocabulary = data[data.index(b"<unk>\0", at - 8) :].decode().split("\0")[:words]
    singles = np.arange(words, dtype=np.int32)[:, None]
    level = Level(singles, unigrams["probability"][:words], unigrams["backoff"][:words])
    return NgramModel(vocabulary, [level, second, third])


def _aligned(offset: int) -> int:
    return (offset + 7) // 8 * 8


def _chopped_bits(entries: int, largest: int, most: int) -> int:
    """Return how many leading bits of each pointer KenLM moves to a table: the cheapest number."""
    bits = largest.bit_length()
    choices = range(min(bits, most) + 1)
    return min(choices, key=lambda chop: (largest >> (bits - chop)) * 64 - entries * chop)


def _unpack(
    data: bytes, at: int, entries: int, widths: tuple[int, ...]
) -> tuple[list[NDArray[np.int64]], int]:
    """Return the columns of a bit-packed table, and the offset that follows it."""
    size = (entries * sum(widths) + 7) // 8
    if at + size + 8 > len(data):
        raise ValueError("it is cut short")
    windows = np.ndarray((size + 1,), "<i8", data, at, strides=(1,))
    bit = np.arange(entries, dtype=np.int64) * sum(widths)
    columns = []
    for width in widths:
        columns.append(windows[bit >> 3] >> (bit & 7) & (1 << width) - 1)
        bit = bit + width
    return columns, at + size + 8


def _check(model: NgramModel, reference: kenlm.Model) -> None:
    for level in model.levels[1:]:
        for row in range(0, len(level.words), len(level.words) // _CHECKED_NGRAMS + 1):
            text = " ".join(model.vocabulary[word] for word in level.words[row])
            *_, (expected, _, _) = reference.full_scores(text, bos=False, eos=False)
            if abs(expected - level.probability[row]) > 1e-4:
                raise ValueError(f"its n-grams do not list as KenLM scores them ({text})")
