"""Builds, for each character that can be typed, the list of those that may have been meant."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from zhengzi_index.characters import shape
from zhengzi_index.characters.compare import Bits, Floats, Postings, ShapeComparer, SoundComparer
from zhengzi_index.characters.table import Character
from zhengzi_index.store import NEIGHBOR, Category

#: How many characters of each script may be meant. The rest are under one in a million of text.
MEANT_PER_SCRIPT = 7000
#: Neighbours kept in each script, for a character that may be meant and for a rarer one.
COMMON_LENGTH = 200
RARE_LENGTH = 60
#: Small sets that the papers define by membership. A common character's list holds all of each.
_KEPT_WHOLE = Category.RS | Category.PHONETIC | Category.FOUR_CORNER
#: Liu et al.'s limit on each Cangjie list, which also suits the other shape lists.
SHAPE_LENGTH = 30
#: The least similarity that counts as nearly the same strokes, or mostly the same components.
_LEAST_STROKES = 0.7
_LEAST_COMPONENTS = 1 / 3
#: Characters compared in one call: 256 rows of 9,000 floats stay near the processor's cache.
_CHUNK = 256

#: Log odds that decide which neighbours a full list keeps. The ranker learns its own costs.
_WORTH = {
    Category.SS: 5.5,
    Category.SD: 5.0,
    Category.MS: 3.5,
    Category.MD: 2.7,
    Category.KEYS: 2.3,
    Category.MISREAD: 2.0,
    Category.LOOSE: 0.0,
}
_SHAPE_WORTH = {
    Category.SC3: 1.0,
    Category.PHONETIC: 1.5,
    Category.STROKES: 1.5,
    Category.COMPONENTS: 0.5,
    Category.FOUR_CORNER: 0.5,
    Category.RS: 0.5,
    Category.VARIANT: 20.0,
}
_SOUND_WEIGHT = 2.0
_CANGJIE_WEIGHT = 3.0
_STROKE_WEIGHT = 2.0
_FREQUENCY_WEIGHT = 0.5


def build_neighbors(
    table: Mapping[str, Character], frequency: Mapping[str, float]
) -> dict[str, NDArray[np.void]]:
    """Return an array of `NEIGHBOR` for each character in the table, likeliest first.

    `frequency` is per million characters, in both scripts. A character that only one script uses
    has neighbours in that script; any other has them in both.
    """
    meant = _commonest(table, frequency)
    codes = np.array([ord(char.char) for char in meant], np.uint32)
    prior = _FREQUENCY_WEIGHT * np.log([frequency[char.char] for char in meant], dtype=np.float32)
    simplified = np.array([char.simplified for char in meant])
    traditional = np.array([char.traditional for char in meant])
    known = {char.char for char in meant}
    worth = _worth_by_bits()
    lists = {}
    for typed, bits, sound, cangjie, strokes, components in _compare(table, meant):
        found = np.flatnonzero(bits)
        score = worth[bits[found]] + prior[found] + _SOUND_WEIGHT * sound[found]
        score += _CANGJIE_WEIGHT * cangjie[found] + _STROKE_WEIGHT * strokes[found]
        found = found[np.argsort(-score)]
        length = COMMON_LENGTH if typed.char in known else RARE_LENGTH
        keep = (bits[found] & Category.VARIANT.value) > 0
        whole = (bits[found] & _KEPT_WHOLE.value) > 0
        for in_script, unwanted in (
            (simplified[found], typed.traditional and not typed.simplified),
            (traditional[found], typed.simplified and not typed.traditional),
        ):
            if not unwanted:
                keep[np.flatnonzero(in_script)[:length]] = True
                keep |= in_script & whole & (typed.char in known)
        found = found[keep]
        entries = lists[typed.char] = np.empty(len(found), NEIGHBOR)
        entries["char"], entries["categories"] = codes[found], bits[found]
        measures = {
            "sound": sound,
            "cangjie": cangjie,
            "strokes": strokes,
            "components": components,
        }
        for name, values in measures.items():
            entries[name] = np.rint(255 * values[found])
    return lists


def _commonest(table: Mapping[str, Character], frequency: Mapping[str, float]) -> list[Character]:
    """Return the characters that may be meant, commonest first."""
    used = [char for char in table.values() if char.readings and frequency.get(char.char, 0) > 0]
    used.sort(key=lambda char: -frequency[char.char])
    simplified = [char.char for char in used if char.simplified][:MEANT_PER_SCRIPT]
    traditional = [char.char for char in used if char.traditional][:MEANT_PER_SCRIPT]
    chosen = {*simplified, *traditional}
    return [char for char in used if char.char in chosen]


def _worth_by_bits() -> Floats:
    """The best sound category counts, and every shape category."""
    bits = np.arange(2**16)
    sound = np.max([worth * ((bits & bit) > 0) for bit, worth in _WORTH.items()], axis=0)
    looks = np.sum([worth * ((bits & bit) > 0) for bit, worth in _SHAPE_WORTH.items()], axis=0)
    return np.asarray(sound + looks, np.float32)


def _compare(
    table: Mapping[str, Character], meant: Sequence[Character]
) -> Iterator[tuple[Character, Bits, Floats, Floats, Floats, Floats]]:
    """Yield each typed character with its categories and four similarities to all of `meant`."""
    sounds, shapes = SoundComparer(table, meant), ShapeComparer(meant)
    itself = Postings(meant, lambda char: [char.char])
    radicals = Postings(meant, lambda char: [char.radical])
    corners = Postings(meant, lambda char: [char.four_corner])
    series = Postings(meant, lambda char: char.series)
    everyone = list(table.values())
    for start in range(0, len(everyone), _CHUNK):
        chunk = everyone[start : start + _CHUNK]
        for typed, looks in zip(chunk, shapes.compare(chunk), strict=True):
            bits, sound = sounds.compare(typed)
            for values in looks:
                values[itself[typed.char]] = 0
            perfect = shape.sc2(typed.cangjie, typed.cangjie)
            perfect += shape.SUBSTRING_WEIGHT + shape.SUBSEQUENCE_WEIGHT
            members = [
                (Category.SC1, _best(looks.sc1, 1)),
                (Category.SC2, _best(looks.sc2, 1)),
                (Category.SC3, _best(looks.sc3, shape.SUBSEQUENCE_WEIGHT)),
                (Category.STROKES, _best(looks.strokes, _LEAST_STROKES)),
                (Category.COMPONENTS, _best(looks.components, _LEAST_COMPONENTS)),
                (Category.RS, radicals[typed.radical]),
                (Category.FOUR_CORNER, corners[typed.four_corner]),
                *((Category.PHONETIC, series[number]) for number in typed.series),
                *((Category.VARIANT, itself[variant]) for variant in typed.variants),
            ]
            for category, positions in members:
                bits[positions] |= category.value
            bits[itself[typed.char]] = 0
            cangjie = np.divide(looks.sc3, perfect, dtype=np.float32)
            yield typed, bits, sound, cangjie, looks.strokes, looks.components


def _best(scores: Floats, least: float) -> NDArray[np.intp]:
    """Return the positions of the highest scores. Of equals, the commoner character wins."""
    found = np.flatnonzero(scores >= least)
    return found[np.argsort(-scores[found], kind="stable")[:SHAPE_LENGTH]]
