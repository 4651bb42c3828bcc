"""Writes the English word list and its index of near words."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import marisa_trie
import numpy as np

from zhengzi_index.arrays import save_arrays
from zhengzi_index.english import COLUMNS, IN_DICTIONARY, EnglishWords, deletions

#: Rarer words are known, and so left alone, but are never offered as corrections.
_LEAST_OFFERED_ZIPF = 1.7
_SHORTEST_OFFERED = 3


def write_english(folder: Path, words: Mapping[str, Sequence[float]]) -> None:
    """Write the files that `EnglishWords` opens, from each word's row of its table."""
    trie = marisa_trie.Trie(words)
    table = np.zeros((len(trie), COLUMNS), np.float32)
    groups = defaultdict(list)
    for word, number in trie.iteritems():
        row = table[number] = words[word]
        common = max(row[:IN_DICTIONARY]) >= _LEAST_OFFERED_ZIPF
        if len(word) >= _SHORTEST_OFFERED and (common or row[IN_DICTIONARY]):
            for form in deletions(word):
                groups[form].append(number)
    forms = marisa_trie.Trie(groups, num_tries=1)
    members = [groups[form] for form, _ in sorted(forms.iteritems(), key=lambda item: item[1])]
    save_arrays(
        folder,
        table=table,
        offsets=np.cumsum([0, *map(len, members)], dtype=np.int32),
        members=np.array([number for group in members for number in group], np.int32),
    )
    trie.save(str(folder / "words.marisa"))
    forms.save(str(folder / "forms.marisa"))


def read_english(folder: Path) -> dict[str, list[float]]:
    """Return each word's row of a written list."""
    english = EnglishWords(folder)
    rows = english.table.tolist()
    return {word: rows[number] for word, number in english.trie.iteritems()}
