"""Compares one character with thousands at once, by the measures of `sound` and `shape`."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Indel
from rapidfuzz.process import cdist

from zhengzi_index.characters import shape, sound
from zhengzi_index.characters.table import Character
from zhengzi_index.store import Category

Floats = NDArray[np.float32]
Bits = NDArray[np.uint16]


#: What a match through a rare reading is worth beside one through everyday readings.
_RARE_READING = 0.8
#: Lee's points, out of 3, from which two syllables are loosely alike.
_LOOSE_POINTS = 2.0
_NOBODY = np.empty(0, np.intp)
_SAME = np.uint16(Category.SS | Category.SD)


class Postings:
    """The positions of the characters that have each key."""

    def __init__(
        self, chars: Sequence[Character], keys: Callable[[Character], Iterable[Hashable]]
    ) -> None:
        found = defaultdict(list)
        for position, char in enumerate(chars):
            for key in set(keys(char)):
                found[key].append(position)
        self._found = {key: np.array(positions) for key, positions in found.items() if key}

    def __getitem__(self, key: Hashable) -> NDArray[np.intp]:
        return self._found.get(key, _NOBODY)


class SoundComparer:
    """Sound categories and similarity. Rows are kept by syllable, of which there are 1,500."""

    def __init__(self, table: Mapping[str, Character], meant: Sequence[Character]) -> None:
        self._table = table
        rows = [(i, n < c.common, r) for i, c in enumerate(meant) for n, r in enumerate(c.readings)]
        syllables = [sound.syllable(reading) for *_, reading in rows]
        self._starts = np.searchsorted([row[0] for row in rows], np.arange(len(meant)))
        self._common = np.array([row[1] for row in rows])
        self._tones = np.array([syllable.tone for syllable in syllables])
        spellings, self._spelling = np.unique([s.spelling for s in syllables], return_inverse=True)
        self._toneless = [sound.syllable(str(spelling)) for spelling in spellings]
        self._misread = Postings(meant, self._misreadings)
        self._spelled = Postings(meant, lambda char: [s.spelling for s in char.syllables])
        self._relations: dict[str, tuple[Bits, Floats]] = {}
        self._rows: dict[str, tuple[Bits, Floats]] = {}

    def compare(self, typed: Character) -> tuple[Bits, Floats]:
        """Return category bits, and Lee's similarity of the closest readings."""
        bits = np.zeros(len(self._starts), np.uint16)
        similarity = np.zeros(len(self._starts), np.float32)
        for n, reading in enumerate(typed.readings):
            row_bits, row = self._row(reading)
            if n >= typed.common:
                row_bits, row = row_bits & _SAME, row * _RARE_READING
            bits |= row_bits
            np.maximum(similarity, row, out=similarity)
        for syllable in typed.syllables:
            bits[self._misread[syllable.spelling]] |= Category.MISREAD.value
        for spelling in self._misreadings(typed):
            bits[self._spelled[spelling]] |= Category.MISREAD.value
        return bits, similarity

    def _misreadings(self, char: Character) -> set[str]:
        """How one who does not know a character would say it: as its largest part."""
        part = max(char.tree.parts, key=lambda part: len(part.strokes), default=None)
        if part is None or part.name not in self._table:
            return set()
        return set(self._table[part.name].spellings[:1]) - set(char.spellings[: char.common])

    def _row(self, reading: str) -> tuple[Bits, Floats]:
        if reading not in self._rows:
            syllable = sound.syllable(reading)
            bits, points = self._relate(syllable.spelling)
            bits, points = bits[self._spelling], points[self._spelling]
            toned = int(Category.SS | Category.MS)
            # SD and MD are the bits above SS and MS.
            bits = np.where(self._tones == syllable.tone, bits, bits + (bits & toned))
            bits = np.where(self._common, bits, bits & _SAME)
            tone = np.array([sound.lee_tone(syllable.tone, other) for other in range(5)])
            similarity = (points + tone[self._tones]) / 4 * np.where(self._common, 1, _RARE_READING)
            self._rows[reading] = (
                np.bitwise_or.reduceat(bits.astype(np.uint16), self._starts),
                np.maximum.reduceat(similarity, self._starts).astype(np.float32),
            )
        return self._rows[reading]

    def _relate(self, spelling: str) -> tuple[Bits, Floats]:
        if spelling not in self._relations:
            one = sound.syllable(spelling)
            points = [sound.lee_segments(one, other) for other in self._toneless]
            bits = [_relation(one, *other) for other in zip(self._toneless, points, strict=True)]
            self._relations[spelling] = (np.array(bits, np.uint16), np.array(points, np.float32))
        return self._relations[spelling]


def _relation(a: sound.Syllable, b: sound.Syllable, points: float) -> Category:
    if a.spelling == b.spelling:
        return Category.SS
    if sound.sounds_similar(a, b):
        return Category.MS
    if sound.one_key_apart(a.spelling, b.spelling):
        return Category.KEYS
    # 小 and 少 differ in the glide only because x needs one and sh refuses it.
    sibilants = len({a.initial, b.initial} & {"j", "q", "x"}) == 1 and a.final == b.final
    return Category.LOOSE if points + sibilants / 2 >= _LOOSE_POINTS else Category(0)


class Shapes(NamedTuple):
    """One character's likeness to each of many."""

    sc1: Floats
    sc2: Floats
    sc3: Floats
    strokes: Floats
    components: Floats


class ShapeComparer:
    """Shape measures, through inverted indexes of parts, runs of keys and components."""

    def __init__(self, meant: Sequence[Character]) -> None:
        self._keys = [char.cangjie.keys for char in meant]
        self._strokes = [char.tree.strokes for char in meant]
        self._key_count = np.array([len(keys) for keys in self._keys], np.float32)
        self._leaf_count = np.array([len(char.tree.leaves()) for char in meant], np.float32)
        self._parts = Postings(meant, lambda char: char.cangjie.parts)
        self._places = Postings(meant, _places)
        self._runs = Postings(meant, lambda char: _runs(char.cangjie.keys))
        self._leaves = Postings(meant, lambda char: char.tree.leaves())

    def compare(self, typed: Sequence[Character]) -> Iterable[Shapes]:
        """Yield the measures for each typed character. Memory grows with their number."""
        keys = _subsequences([char.cangjie.keys or "-" for char in typed], self._keys)
        strokes = _subsequences([char.tree.strokes for char in typed], self._strokes)
        return map(self._compare, typed, keys, strokes)

    def _compare(self, typed: Character, subsequence: Floats, strokes: Floats) -> Shapes:
        sc1 = np.zeros_like(subsequence)
        for part in set(typed.cangjie.parts):
            sc1[self._parts[part]] += len(part)
        sc2 = sc1.copy()
        for place in _places(typed):
            sc2[self._places[place]] += 1
        run = (subsequence > 0).astype(np.float32)
        for keys in _runs(typed.cangjie.keys):
            run[self._runs[keys]] = len(keys)
        substring = 2 * run / (self._key_count + max(len(typed.cangjie.keys), 1))
        sc3 = sc2 + shape.SUBSTRING_WEIGHT * substring + shape.SUBSEQUENCE_WEIGHT * subsequence
        leaves = typed.tree.leaves()
        shared = np.zeros_like(subsequence)
        for leaf in leaves:
            shared[self._leaves[leaf]] += 1
        return Shapes(sc1, sc2, sc3, strokes, shared / (self._leaf_count + len(leaves) - shared))


def _subsequences(typed: list[str], meant: list[str]) -> Floats:
    return np.asarray(cdist(typed, meant, scorer=Indel.normalized_similarity), np.float32)


def _places(char: Character) -> list[Hashable]:
    places = list(enumerate(char.cangjie.parts))
    return [*places, *((char.cangjie.layout, place) for place in places)]


def _runs(keys: str) -> list[str]:
    """Return the substrings of two keys or more, shortest first."""
    return [keys[i : i + n] for n in range(2, len(keys) + 1) for i in range(len(keys) - n + 1)]
