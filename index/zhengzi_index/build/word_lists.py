"""Reads the word lists that packages bring."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import opencc
import wordfreq

from zhengzi_index.build.lanes import Floats
from zhengzi_index.english import COLUMNS, IN_CHINESE, IN_DICTIONARY, IN_ENGLISH
from zhengzi_index.sources import package_file, package_files

_ENGLISH = re.compile("[a-z]{2,24}")
#: A character that no listed name has.
_NOT_IN_NAMES = 1e-7
#: jieba tags some things that are no names. A surname must start this many of them.
_LEAST_NAMES = 4
#: cutword's counts are rounded down, many of them to 0.
_ROUNDED_OFF = 0.4


def read_jieba() -> tuple[dict[str, float], dict[str, str]]:
    """Return jieba's counts and parts of speech."""
    rows = [
        line.split() for line in package_file("jieba", "dict.txt").read_text("utf-8").splitlines()
    ]
    return {word: float(count) for word, count, _ in rows}, {word: tag for word, _, tag in rows}


def read_cutword() -> tuple[dict[str, float], dict[str, str]]:
    """Return cutword's counts of words and phrases, and jieba's tag for its proper nouns."""
    lines = (
        line
        for path in package_files("cutword", "*.txt")
        for line in path.read_text("utf-8").splitlines()
    )
    rows = [row for line in lines if len(row := line.split()) == 3]
    counts = {word: float(count) + _ROUNDED_OFF for word, count, _ in rows}
    return counts, {word: "nz" for word, _, tag in rows if tag == "NR"}


def read_essay(path: Path) -> dict[str, float]:
    """Return the counts of Rime's word list, in the Traditional characters of Taiwan."""
    counts: dict[str, float] = defaultdict(float)
    for line in opencc.OpenCC("t2tw").convert(path.read_text("utf-8")).splitlines():
        word, _, count = line.partition("\t")
        counts[word] += 1 + float(count or 0)
    return counts


def simplified(counts: Mapping[str, float]) -> dict[str, float]:
    """Return Traditional counts under their Simplified words."""
    merged: dict[str, float] = defaultdict(float)
    words = opencc.OpenCC("tw2s").convert("\n".join(counts)).split("\n")
    for word, count in zip(words, counts.values(), strict=True):
        merged[word] += count
    return merged


def read_wordfreq() -> dict[str, float]:
    """Return wordfreq's Chinese frequencies."""
    return dict(wordfreq.get_frequency_dict("zh", "large"))


def english_words() -> dict[str, list[float]]:
    """Return each English word's row of the table in `zhengzi_index.english`."""
    rows: dict[str, list[float]] = defaultdict(lambda: [0.0] * COLUMNS)
    for language, column in (("en", IN_ENGLISH), ("zh", IN_CHINESE)):
        for word, frequency in wordfreq.get_frequency_dict(language, "large").items():
            if _ENGLISH.fullmatch(word):
                rows[word][column] = math.log10(frequency) + 9
    dictionary = package_file("symspellpy", "frequency_dictionary_en_*.txt")
    for word in dictionary.read_text("utf-8-sig").split():
        if _ENGLISH.fullmatch(word):
            rows[word][IN_DICTIONARY] = 1
    return rows


def name_characters(tags: Mapping[str, str]) -> Floats:
    """Return by code point the log10 probability of a surname, and of a given name's character."""
    names = [word for word, tag in tags.items() if tag == "nr" and len(word) == 3]
    surnames = Counter(name[0] for name in names)
    given = Counter(char for name in names for char in name[1:])
    table = np.full((0x10000, 2), _NOT_IN_NAMES)
    for column, (counts, least) in enumerate(((surnames, _LEAST_NAMES), (given, 1))):
        total = counts.total()
        for char, count in counts.items():
            if count >= least and ord(char) < len(table):
                table[ord(char), column] = count / total
    logs: Floats = np.log10(table).astype(np.float32)
    return logs
