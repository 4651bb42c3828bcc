"""What is known about each character, and its file in an index."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

import marisa_trie
import orjson

from zhengzi_index.characters.shape import Cangjie, Component
from zhengzi_index.characters.sound import Syllable, syllable
from zhengzi_index.errors import BadIndexError

FILE_NAME = "characters.marisa"
_FORMAT_KEY = "format"
_FORMAT = b"1"


class Character(NamedTuple):
    """One character. What its sources do not give is empty."""

    char: str
    readings: tuple[str, ...]  # numbered pinyin, commonest first
    common: int  # how many of the readings are in everyday use
    cangjie: Cangjie
    tree: Component
    radical: str  # Kangxi radical and remaining strokes, as in "61.8"
    four_corner: str
    series: tuple[str, ...]  # phonetic series
    variants: str  # other code points for the same character, in the same script
    simplified: bool  # written so in Simplified text
    traditional: bool

    @property
    def syllables(self) -> list[Syllable]:
        """The everyday readings, commonest first."""
        return [syllable(reading) for reading in self.readings[: self.common]]

    @property
    def spellings(self) -> list[str]:
        """Every reading without its tone, commonest first, with v for ü."""
        return list(dict.fromkeys(syllable(reading).spelling for reading in self.readings))


class CharacterTable(Mapping[str, Character]):
    """Characters by code point. A loaded table decodes each one when it is first asked for."""

    def __init__(self, characters: dict[str, Character], stored: Any = None) -> None:
        self._characters = characters
        self._stored = stored

    @classmethod
    def load(cls, index: Path) -> Self:
        """Map the table that `save` wrote into an index folder."""
        try:
            stored = marisa_trie.BytesTrie().mmap(str(index / FILE_NAME))
        except (OSError, RuntimeError) as error:
            problem = f"cannot be read ({error})"
        else:
            if stored.get(_FORMAT_KEY) == [_FORMAT]:
                return cls({}, stored)
            problem = "is in a format that this release cannot read"
        raise BadIndexError(f"{index / FILE_NAME} {problem}; run `zhengzi index build`")

    def save(self, index: Path) -> None:
        """Write the table into an index folder."""
        rows = [(char, orjson.dumps(entry, default=list)) for char, entry in self.items()]
        marisa_trie.BytesTrie([*rows, (_FORMAT_KEY, _FORMAT)]).save(str(index / FILE_NAME))

    def __getitem__(self, char: str) -> Character:
        if char not in self._characters and self._stored is not None and len(char) == 1:
            self._characters[char] = _decode(self._stored[char][0])
        return self._characters[char]

    def __iter__(self) -> Iterator[str]:
        keys = self._characters if self._stored is None else self._stored.keys()
        return (key for key in keys if key != _FORMAT_KEY)

    def __len__(self) -> int:
        return len(self._characters) if self._stored is None else len(self._stored) - 1


def _decode(row: bytes) -> Character:
    char, readings, common, (layout, parts), tree, radical, corner, series, *rest = orjson.loads(
        row
    )
    cangjie = Cangjie(layout, tuple(parts))
    return Character(
        char, tuple(readings), common, cangjie, _tree(tree), radical, corner, tuple(series), *rest
    )


def _tree(node: list[Any]) -> Component:
    name, strokes, layout, parts = node
    return Component(name, strokes, layout, tuple(map(_tree, parts)))
