"""Makes up the kinds of mistake that labelled queries seldom hold, so the ranker knows them."""

import functools
import random
import re
import string
import unicodedata
from collections.abc import Callable, Sequence
from itertools import takewhile

from pypinyin import lazy_pinyin

from zhengzi.training.samples import Pair
from zhengzi_index.lexicon import Lexicon

_CHINESE = re.compile("[一-龥]+")
_FUZZY = (("zh", "z"), ("ch", "c"), ("sh", "s"), ("ing", "in"), ("eng", "en"), ("ang", "an"))

Mistake = Callable[[list[str], random.Random], bool]


def invent_pairs(texts: Sequence[str], lexicon: Lexicon) -> list[Pair]:
    """Return mistyped forms of some of the texts: about one for every four."""
    chance = random.Random(0)
    shares: list[tuple[Mistake, float]] = [
        (_all_pinyin, 0.016),
        (_opening_pinyin, 0.05),
        (_some_pinyin, 0.06),
        (_swap, 0.02),
        (_double, 0.04),
        (_drop, 0.025),
        (_radicals, 0.016),
        (_english, 0.025),
    ]
    pairs: list[Pair] = []
    for mistake, share in shares:
        wanted = len(pairs) + int(share * len(texts))
        for text in chance.sample(texts, len(texts)):
            if len(pairs) >= wanted:
                break
            words = [
                word
                for run in re.findall("[a-z]+|[^a-z]+", text)
                for word in ([run] if run.isascii() else lexicon.segment(run))
            ]
            if mistake is _opening_pinyin:
                words = list(takewhile(lambda word: len(word) > 1, words[:2]))
            meant = "".join(words)
            if mistake(words, chance) and "".join(words) != meant:
                pairs.append(("".join(words), meant))
    return pairs


def _pick(words: list[str], chance: random.Random, shortest: int) -> int | None:
    places = [
        n for n, word in enumerate(words) if len(word) >= shortest and _CHINESE.fullmatch(word)
    ]
    return chance.choice(places) if places else None


def _spell(word: str, chance: random.Random, space: str) -> str:
    spelt = space.join(lazy_pinyin(word))
    if chance.random() < 0.15:
        for pair in chance.sample(_FUZZY, len(_FUZZY)):
            meant, typed = pair if pair[0] in spelt else pair[::-1]
            if meant in spelt:
                return spelt.replace(meant, typed, 1)
    return spelt


def _all_pinyin(words: list[str], chance: random.Random) -> bool:
    if not _CHINESE.fullmatch("".join(words)) or len("".join(words)) > 8:
        return False
    between, within = chance.choices([("", ""), (" ", ""), (" ", " ")], [6, 1, 2])[0]
    words[:] = [between.join(_spell(word, chance, within) for word in words)]
    return True


def _opening_pinyin(words: list[str], chance: random.Random) -> bool:
    """Gets a text's first words alone: people soon notice that the input method is off."""
    return len("".join(words)) > 2 and _all_pinyin(words, chance)


def _some_pinyin(words: list[str], chance: random.Random) -> bool:
    at = _pick(words, chance, 2)
    if at is None or re.search("[a-z]", "".join(words), re.I):
        return False
    word, style = words[at], chance.random()
    if style < 0.25:
        place = chance.randrange(len(word))
        words[at] = word[:place] + lazy_pinyin(word)[place] + word[place + 1 :]
    elif style < 0.37 and at == len(words) - 1:
        *whole, last = lazy_pinyin(word)
        words[at] = "".join(whole) + last[0]
    else:
        words[at] = _spell(word, chance, " " if style > 0.9 else "")
        if style < 0.55 and words[at + 1 : at + 2] and _CHINESE.fullmatch(words[at + 1]):
            words[at + 1] = _spell(words[at + 1], chance, "")
    return True


def _swap(words: list[str], chance: random.Random) -> bool:
    if (at := _pick(words, chance, chance.choice((2, 3)))) is None:
        return False
    word, place = words[at], chance.randrange(len(words[at]) - 1)
    words[at] = word[:place] + word[place + 1] + word[place] + word[place + 2 :]
    return True


def _double(words: list[str], chance: random.Random) -> bool:
    if (at := _pick(words, chance, 2)) is None:
        return False
    word, place = words[at], chance.randrange(len(words[at]))
    whole = len(word) == 2 and chance.random() < 0.3
    words[at] = word * 2 if whole else word[: place + 1] + word[place:]
    return True


def _drop(words: list[str], chance: random.Random) -> bool:
    if (at := _pick(words, chance, chance.choice((3, 4, 4)))) is None:
        return False
    place = chance.randrange(1, len(words[at]) - 1)
    words[at] = words[at][:place] + words[at][place + 1 :]
    return True


def _radicals(words: list[str], chance: random.Random) -> bool:
    words[:] = [word.translate(_as_radicals()) if chance.random() < 0.8 else word for word in words]
    return True


@functools.cache
def _as_radicals() -> dict[int, int]:
    return {ord(unicodedata.normalize("NFKC", chr(code))): code for code in range(0x2F00, 0x2FD6)}


def _english(words: list[str], chance: random.Random) -> bool:
    places = [n for n, word in enumerate(words) if re.fullmatch("[a-z]{5,}", word)]
    if not places:
        return False
    at = chance.choice(places)
    word, place = words[at], chance.randrange(1, len(words[at]) - 1)
    one, two, other = word[place], word[place + 1], chance.choice(string.ascii_lowercase)
    middle = chance.choice((two + one, two + one, two, one + one + two, other + two))
    words[at] = word[:place] + middle + word[place + 2 :]
    return True
