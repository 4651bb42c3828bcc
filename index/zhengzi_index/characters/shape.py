"""The measures of how alike two characters look."""

from collections.abc import Set
from difflib import SequenceMatcher
from typing import NamedTuple

from rapidfuzz.distance import Indel

#: Liu et al.'s weights in SC3.
SUBSTRING_WEIGHT = 10
SUBSEQUENCE_WEIGHT = 5
#: The share of a node's likeness that its layout earns; its parts earn the rest.
_LAYOUT_SHARE = 0.2
#: Credit for like strokes where two trees branch differently, halved again at each level down.
_MISMATCH_CREDIT = 0.5


class Cangjie(NamedTuple):
    """An extended Cangjie code: a layout, and the unabridged keys of each part."""

    layout: str
    parts: tuple[str, ...]

    @property
    def keys(self) -> str:
        """The keys of all parts, in order."""
        return "".join(self.parts)


class Component(NamedTuple):
    """A character or a part of one. A basic component has no layout and no parts."""

    name: str
    strokes: str
    layout: str = ""
    parts: tuple["Component", ...] = ()

    def leaves(self) -> frozenset[str]:
        """Return the names of the basic components."""
        if not self.parts:
            return frozenset({self.name})
        return frozenset().union(*(part.leaves() for part in self.parts))


def sc1(a: Cangjie, b: Cangjie) -> int:
    """Liu et al. 2011: the number of keys in parts that both characters have."""
    return sum(len(part) for part in set(a.parts) & set(b.parts))


def sc2(a: Cangjie, b: Cangjie) -> int:
    """SC1, plus 1 for each equal part in the same place, and 1 more if the layouts agree."""
    in_place = sum(x == y for x, y in zip(a.parts, b.parts, strict=False))
    return sc1(a, b) + in_place * (1 + (a.layout == b.layout))


def sc3(a: Cangjie, b: Cangjie) -> float:
    """SC2, plus Dice coefficients of the longest common substring and subsequence of keys."""
    run = SequenceMatcher(None, a.keys, b.keys, autojunk=False).find_longest_match().size
    substring = 2 * run / max(len(a.keys) + len(b.keys), 1)
    subsequence = subsequence_similarity(a.keys, b.keys)
    return sc2(a, b) + SUBSTRING_WEIGHT * substring + SUBSEQUENCE_WEIGHT * subsequence


def subsequence_similarity(a: str, b: str) -> float:
    """The Dice coefficient of the longest common subsequence; on strokes, Chang et al. 2015."""
    return Indel.normalized_similarity(a, b) if a and b else 0.0


def jaccard(a: Set[str], b: Set[str]) -> float:
    """Lee et al. 2019: the share of basic components that two characters have in common."""
    return len(a & b) / max(len(a | b), 1)


def tree_similarity(a: Component, b: Component, level: int = 0) -> float:
    """Chang et al. 2013: compare component trees, weighting each branch by its strokes.

    Two different basic components earn the similarity of their strokes.
    """
    if a.name == b.name:
        return 1.0
    if not a.parts or a.layout != b.layout or len(a.parts) != len(b.parts):
        credit = _MISMATCH_CREDIT ** (level + 1) if a.parts or b.parts else 1.0
        return credit * subsequence_similarity(a.strokes, b.strokes)
    pairs = list(zip(a.parts, b.parts, strict=True))
    weights = [max(len(x.strokes) + len(y.strokes), 1) for x, y in pairs]
    scores = [tree_similarity(x, y, level + 1) for x, y in pairs]
    mean = sum(w * score for w, score in zip(weights, scores, strict=True)) / sum(weights)
    return _LAYOUT_SHARE + (1 - _LAYOUT_SHARE) * mean
