"""Finds people's names, which no correction should make or alter."""

import functools
from collections.abc import Sequence

from zhengzi.bundled import read_words
from zhengzi_index.lexicon import Lexicon

#: jieba's tags for a person's name.
_NAME_TAGS = frozenset({"nr", "nrfg", "nrt"})


@functools.cache
def surnames() -> frozenset[str]:
    """Return the common surnames, of one character and of two."""
    return read_words("surnames.txt")


@functools.cache
def _not_in_names() -> frozenset[str]:
    return read_words("not_in_names.txt")


@functools.cache
def _titles() -> frozenset[str]:
    return read_words("titles.txt")


def name_spans(words: Sequence[str], lexicon: Lexicon) -> list[tuple[int, int]]:
    """Return the start and end offset of each likely name in segmented, Simplified text.

    A name is a word tagged as one, or a surname that stands alone and is followed by a title, a
    known given name, or two loose characters. A typo after a surname can look the same.
    """
    spans = []
    start = covered = 0
    for i, word in enumerate(words):
        if start >= covered and (length := _name_length(word, words[i + 1 : i + 3], lexicon)):
            covered = start + length
            spans.append((start, covered))
        start += len(word)
    return spans


def _name_length(word: str, following: Sequence[str], lexicon: Lexicon) -> int:
    if word in surnames() and following:
        if following[0] in _titles():
            return len(word)
        if len(following[0]) == 2 and lexicon.tag(following[0]) in _NAME_TAGS:
            return len(word) + 2
        if len(following) == 2 and all(map(_may_be_given, following)):
            return len(word) + 2
    # jieba also tags common words as names (明白, 高峰), but seldom ones of three characters.
    has_surname = word[:1] in surnames() or word[:2] in surnames()
    return len(word) if len(word) >= 3 and has_surname and lexicon.tag(word) in _NAME_TAGS else 0


def _may_be_given(word: str) -> bool:
    return len(word) == 1 and "一" <= word <= "鿿" and word not in _not_in_names()
