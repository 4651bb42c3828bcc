"""Component trees and extended Cangjie codes, from a table of decompositions."""

import re
from collections.abc import Mapping, Set
from pathlib import Path

from zhengzi_index.characters.shape import Cangjie, Component

_LINE = re.compile(r"^(\S+?):([^(/]+)[^(]*\((.*)\)$", re.MULTILINE)
_REPEAT = re.compile(r"r(\d?)(.*)")
#: Parts that stand across, down or around one another. Others cross or merge.
_SEPARABLE = re.compile(r"a|d|s[tblr]*|r\d.*|r[ad]")
#: A component this small is seen whole.
_BASIC_STROKES = 3
#: So is a radical, up to this size; larger ones (音, 青) are visibly made of parts.
_BASIC_RADICAL_STROKES = 7
#: Cangjie abridges the code of anything that needs more keys than this.
_WHOLE_CODE = 3


class Decomposer:
    """Reads `cjk_decomp.txt`, whose lines are like `情:a(忄,青)`."""

    def __init__(
        self, path: Path, strokes: Mapping[str, str], cangjie: Mapping[str, str], radicals: Set[str]
    ) -> None:
        self._parts: dict[str, tuple[str, list[str]]] = {}
        for name, layout, listed in _LINE.findall(path.read_text(encoding="utf-8")):
            parts = listed.split(",") if listed else []
            if _SEPARABLE.fullmatch(layout) and (repeat := _REPEAT.fullmatch(layout)):
                layout, parts = repeat[2], parts * int(repeat[1] or 2)
            elif not _SEPARABLE.fullmatch(layout):
                layout = ""
            self._parts[name] = (layout, parts)
        self._strokes = strokes
        # X marks a code that collides with another, or a shape that is hard to spell.
        self._cangjie = {char: code.lstrip("X") or code for char, code in cangjie.items()}
        self._radicals = radicals
        self._trees: dict[str, Component] = {}
        self._keys: dict[str, str] = {}

    def tree(self, name: str) -> Component:
        """Return a character as a tree whose leaves are basic components."""
        if name not in self._trees:
            # Popping ends the few definitions that lead back to themselves.
            layout, names = self._parts.pop(name, ("", []))
            parts = tuple(map(self.tree, names))
            spelled = "".join(self._keys[part] for part in names)
            strokes = self._strokes.get(name) or "".join(part.strokes for part in parts) or "?"
            most = _BASIC_RADICAL_STROKES if name in self._radicals else _BASIC_STROKES
            if not layout or len(strokes) <= most:
                layout, parts = "", ()
            code = self._cangjie.get(name, "")
            abridged = len(code) > _WHOLE_CODE and parts
            self._keys[name] = (spelled or code) if abridged else (code or spelled)
            self._trees[name] = Component(name, strokes, layout, parts)
        return self._trees[name]

    def cangjie(self, char: str) -> Cangjie:
        """Return a character's layout, and the full code of each of its top-level parts."""
        tree = self.tree(char)
        parts = tuple(self._keys[part.name] for part in tree.parts)
        if parts and all(parts):
            return Cangjie(tree.layout, parts)
        return Cangjie("", (self._cangjie[char],) if char in self._cangjie else ())
