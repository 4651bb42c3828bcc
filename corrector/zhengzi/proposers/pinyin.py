"""Reads pinyin as an input method would, with the characters around it for context."""

import re

from zhengzi.proposers.syllables import Step, Syllables
from zhengzi_index.index import Index
from zhengzi_index.layout import EDGE, MIXED

#: Readings kept at each position, and words kept for each span.
_BEAM, _WORDS_A_SPAN = 4, 6
#: Up to three characters on each side join the search, so that a word may be half in pinyin.
_BEFORE, _AFTER = re.compile("[一-龥]{0,3}$"), re.compile("[一-龥]{0,3}")

#: A word's score, number, characters and cost.
Word = tuple[float, int, str, float]
#: A reading's score, last word, characters, cost, and count of words.
Path = tuple[float, int, str, float, int]


class PinyinDecoder:
    """A beam search over the word graph."""

    def __init__(self, index: Index) -> None:
        self._graph = index.lexicon.graph
        self._edge: int = index.lexicon.trie[EDGE]
        self._syllables = Syllables(index.readings)

    def read(self, text: str, start: int, end: int) -> list[tuple[str, float, int]]:
        """Return readings of the letters from start to end, best first, each with the cost of
        its inexact syllables and its count of words."""
        inner = self._syllables.steps(text[start:end])
        if not inner:
            return []
        before = _BEFORE.findall(text[max(start - 3, 0) : start])[0]
        after = _AFTER.findall(text[end : end + 3])[0]
        steps: list[list[Step]] = []
        for symbol in before:
            steps.append([(len(steps) + 1, [self._graph.char_number(ord(symbol))], 0.0)])
        steps += [[(to + len(before), *rest) for to, *rest in here] for here in inner]
        for symbol in after:
            steps.append([(len(steps) + 1, [self._graph.char_number(ord(symbol))], 0.0)])
        return [
            (spelt[len(before) : len(spelt) - len(after)], cost, count)
            for _, _, spelt, cost, count in self._decode(steps)
        ]

    def _decode(self, steps: list[list[Step]]) -> list[Path]:
        paths: list[list[Path]] = [[] for _ in range(len(steps) + 1)]
        paths[0].append((0.0, self._edge, "", 0.0, 0))
        for start in range(len(steps)):
            if not paths[start]:
                continue
            beam = _best(paths[start])
            words: dict[int, list[Word]] = {}
            self._spell(steps, start, 0, "", 0.0, words)
            for end, found in words.items():
                for _, word, text, cost in sorted(found, reverse=True)[:_WORDS_A_SPAN]:
                    for before, previous, spelt, paid, count in beam:
                        score = before + self._graph.bigram(previous, word) - cost
                        paths[end].append((score, word, spelt + text, paid + cost, count + 1))
        return _best(paths[len(steps)])

    def _spell(
        self,
        steps: list[list[Step]],
        at: int,
        node: int,
        text: str,
        cost: float,
        words: dict[int, list[Word]],
    ) -> int:
        """Collect, by where they end, the words that go on from a node along the steps."""
        for end, letters, extra in steps[at]:
            for letter in letters:
                child = self._graph.child(node, letter) if node else letter
                if not child:
                    continue
                longer = text + chr(self._graph.code_points[letter])
                word = self._graph.node_words[child]
                if word >= 0:
                    score = self._graph.words[word, MIXED] - cost - extra
                    words.setdefault(end, []).append((score, word, longer, cost + extra))
                if end < len(steps):
                    self._spell(steps, end, child, longer, cost + extra, words)
        return 0


def _best(paths: list[Path]) -> list[Path]:
    """Return the best paths that differ in their characters."""
    distinct: dict[str, Path] = {}
    for path in sorted(paths, reverse=True):
        if len(distinct) == _BEAM:
            break
        distinct.setdefault(path[2], path)
    return list(distinct.values())
