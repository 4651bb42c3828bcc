"""A site's words in Latin letters, less its typos and its pinyin."""

import heapq
import re
from collections import defaultdict
from collections.abc import Mapping

from pypinyin import lazy_pinyin

from zhengzi_index.english import IN_DICTIONARY, EnglishWords, deletions
from zhengzi_index.site.block import Block
from zhengzi_index.site.typos import RATIO
from zhengzi_index.site.words import LEAST_COUNT

_WORD = re.compile(r"(?<![a-z])[a-z]{2,24}(?![a-z])")
#: Any shorter string is one letter away from some common one.
_SHORTEST_JUDGED = 4
#: Past this many, the rarer half is forgotten: a log can hold endless codes.
_MAX_WORDS = 400_000
#: The commonest English words that are compared with each of the site's.
_ENGLISH_RIVALS = 3


class LatinWords:
    """Counts runs of letters, and then tells words from mistakes."""

    def __init__(self) -> None:
        self._counts: dict[str, float] = defaultdict(float)
        self._listed: set[str] = set()

    def add(self, block: Block) -> None:
        """Count one block."""
        for found in _WORD.finditer(block.text):
            self._counts[found[0]] += float(block.weights[found.start()])
            if block.trusted:
                self._listed.add(found[0])
        if len(self._counts) > _MAX_WORDS + len(self._listed):
            kept = heapq.nlargest(_MAX_WORDS // 2, self._counts, key=self._counts.__getitem__)
            self._counts = defaultdict(float, {w: self._counts[w] for w in [*kept, *self._listed]})

    def sort_out(
        self, english: EnglishWords, chinese: Mapping[str, float]
    ) -> tuple[dict[str, float], set[str]]:
        """Return the words with their counts, and the mistakes. `chinese` counts Chinese words."""
        near: dict[str, float] = defaultdict(float)
        for word, count in self._counts.items():
            for form in deletions(word) if count >= RATIO else ():
                near[form] = max(near[form], count)
        spoken: dict[str, float] = defaultdict(float)
        for word, count in chinese.items():
            if count >= RATIO and len(word) > 1:
                spoken["".join(lazy_pinyin(word))] += count

        total, words, mistakes = sum(self._counts.values()), {}, set()
        for word, count in self._counts.items():
            row, rival = english.frequencies(word), 0.0
            if (
                len(word) >= _SHORTEST_JUDGED
                and word not in self._listed
                and not row[IN_DICTIONARY]
            ):
                forms = deletions(word)
                rival = max(near.get(form, 0) for form in forms)
                if not any(row):
                    rival = max(rival, spoken.get(word, 0))
                    if count >= LEAST_COUNT:
                        rival = max(rival, _expected(english, forms, total))
            if rival >= RATIO * count:
                mistakes.add(word)
            elif count >= LEAST_COUNT or word in self._listed:
                words[word] = count
        return words, mistakes


def _expected(english: EnglishWords, forms: set[str], total: float) -> float:
    """Return the count of the commonest near English word, in `total` words or a million."""
    rows = [english.frequencies(word) for word in english.sharing(forms, _ENGLISH_RIVALS)]
    zipf = max((max(row[:IN_DICTIONARY]) for row in rows), default=0.0)
    return float(10 ** (zipf - 9) * max(total, 1e6))
