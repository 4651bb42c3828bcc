"""Reads libpinyin's bigram counts, and smooths them into a model."""

import struct
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.build import berkeley
from zhengzi_index.counting import sum_by_key
from zhengzi_index.errors import SourceError
from zhengzi_index.ngrams import Level, NgramModel

#: A token's top byte is the place of its word table in this list, from 1.
_TABLES = ("gb_char.bin", "gbk_char.bin", "opengram.bin", "merged.bin")
_SENTENCE_START = 1
#: Taken off each count. The file keeps no count under 2.
_DISCOUNT = 1.5
_NEVER = 1e-30


def read_libpinyin(files: Mapping[str, Path]) -> NgramModel | None:
    """Return the model, or None if the package was built for a database other than Berkeley DB."""
    try:
        data = files["bigram.db"].read_bytes()
        if not berkeley.is_hash_file(data):
            return None
        names = {_SENTENCE_START: "<s>"}
        for place, table in enumerate(_TABLES, 1):
            names |= {place << 24 | n: word for n, word in _words(files[table].read_bytes())}
        vocabulary = ["<unk>", *dict.fromkeys(names.values())]
        return _smoothed(vocabulary, *_counts(data, names, vocabulary))
    except (ValueError, IndexError, OSError, struct.error) as error:
        raise SourceError(
            f"cannot read the bigrams in {files['bigram.db']}: {error}. Reinstall the package "
            "libpinyin-data, or pass --sources with a good copy."
        ) from error


def _words(data: bytes) -> Iterator[tuple[int, str]]:
    body = data[8:]  # after a length and a checksum
    _, index, entries = struct.unpack_from("<3I", body)
    for number, offset in enumerate(np.frombuffer(body[index : entries - 1], "<u4").tolist()):
        if offset:
            at = entries + offset
            yield number, body[at + 6 : at + 6 + 4 * body[at]].decode("utf-32-le")


def _counts(
    data: bytes, names: Mapping[int, str], vocabulary: list[str]
) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """Return pairs of word numbers and their counts. A record is a total, then (token, count)s."""
    keys, values = zip(*berkeley.records(data), strict=True)
    rows = np.frombuffer(b"".join(value[4:] for value in values), "<u4").reshape(-1, 2)
    firsts = np.repeat(np.frombuffer(b"".join(keys), "<u4"), [len(value) // 8 for value in values])
    numbers = {word: number for number, word in enumerate(vocabulary)}
    tokens, places = np.unique(np.append(firsts, rows[:, 0]), return_inverse=True)
    renumber = np.array([numbers[names.get(t, "<unk>")] for t in tokens.tolist()], np.uint64)
    first, second = renumber[places].reshape(2, -1)
    pairs, counts = sum_by_key(first << np.uint64(32) | second, rows[:, 1])
    words = np.column_stack([pairs >> np.uint64(32), pairs & np.uint64(0xFFFFFFFF)])
    return words.astype(np.int32), counts


def _smoothed(
    vocabulary: list[str], pairs: NDArray[np.int32], counts: NDArray[np.float64]
) -> NgramModel:
    """Discount each count, and credit each with one more pair that was pruned."""
    (first, second), size = pairs.T, len(vocabulary)
    # These serve as frequencies and for backing off, so they lie between counts and contexts.
    unigram = np.sqrt(np.bincount(second, counts, size) * np.bincount(second, minlength=size))
    unigram /= unigram.sum()
    kinds = np.bincount(first, minlength=size)
    totals = np.bincount(first, counts + 1, size)
    backoff = np.where(kinds > 0, (_DISCOUNT + 1) * kinds / np.maximum(totals, 1), 1)
    bigram = np.maximum(counts - _DISCOUNT, 0) / totals[first] + backoff[first] * unigram[second]
    single, rest, double = (
        np.log10(np.maximum(values, _NEVER)).astype(np.float32)
        for values in (unigram, backoff, bigram)
    )
    words = np.arange(size, dtype=np.int32)[:, None]
    levels = [Level(words, single, rest), Level(pairs, double, np.zeros_like(double))]
    return NgramModel(vocabulary, levels)
