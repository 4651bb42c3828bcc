"""English words and brands, indexed for finding those near a mistyped one."""

from pathlib import Path

import marisa_trie
import numpy as np

from zhengzi_index.arrays import load_array

#: Columns of the table: Zipf frequency (log10 per billion words) in English text, in Chinese
#: text and in the site's own log, and 1 for a word of a spelling dictionary.
IN_ENGLISH, IN_CHINESE, IN_SITE, IN_DICTIONARY = range(4)
COLUMNS = 4


class EnglishWords:
    """Lower-case words, with an index of their forms that lack one letter."""

    def __init__(self, folder: Path) -> None:
        self.trie = marisa_trie.Trie()
        self.trie.mmap(str(folder / "words.marisa"))
        self.table = load_array(folder, "table")
        self._forms = marisa_trie.Trie()
        self._forms.mmap(str(folder / "forms.marisa"))
        self._offsets = load_array(folder, "offsets")
        self._members = load_array(folder, "members")

    def frequencies(self, word: str) -> list[float]:
        """Return a word's row of the table: zeros if it is unknown."""
        number = self.trie.get(word)
        return [0.0] * COLUMNS if number is None else list(self.table[number].tolist())

    def sharing(self, forms: set[str], most: int) -> list[str]:
        """Return the commonest words that are one of `forms`, as they are or less one letter."""
        numbers = [number for form in forms if (number := self._forms.get(form)) is not None]
        if not numbers:
            return []
        groups = [self._members[self._offsets[n] : self._offsets[n + 1]] for n in numbers]
        words = np.unique(np.concatenate(groups))
        order = np.argsort(-self.table[words, :IN_DICTIONARY].max(axis=1), kind="stable")
        return [self.trie.restore_key(word) for word in words[order[:most]].tolist()]


def deletions(word: str) -> set[str]:
    """Return a word and its forms that lack one letter."""
    return {word, *(word[:i] + word[i + 1 :] for i in range(len(word)))}
