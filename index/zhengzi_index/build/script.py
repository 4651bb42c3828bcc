"""Works out from OpenCC which characters belong to which script."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import opencc

#: The unified ideographs of GBK and Big5.
COMMON_BLOCK = "".join(map(chr, range(0x4E00, 0x9FA6)))
#: A character belongs to both scripts when this share of its uses is in Simplified words.
_SIMPLIFIED_USE = 0.2


def write_script(path: Path, word_counts: Mapping[str, float], equivalents: Path) -> None:
    """Write the tables that `Script` opens. `word_counts` are of Simplified text."""
    taiwan, hong_kong = _convert("tw2s", COMMON_BLOCK), _convert("hk2s", COMMON_BLOCK)
    simple = {}
    for char, first, second in zip(COMMON_BLOCK, taiwan, hong_kong, strict=True):
        form = first if first != char or _encodes(char, "gb2312") else second
        if form != char and form in COMMON_BLOCK:
            simple[char] = form

    suspects = [word for word in word_counts if not simple.keys().isdisjoint(word)]
    uses: Counter[str] = Counter()
    simplified_uses: Counter[str] = Counter()
    for word, converted in zip(suspects, _convert("t2s", suspects), strict=True):
        for char in word:
            uses[char] += round(word_counts[word])
            simplified_uses[char] += round(word_counts[word]) if word == converted else 0
    ambiguous = [
        char
        for char in simple
        if _encodes(char, "gb2312") and simplified_uses[char] > _SIMPLIFIED_USE * uses[char]
    ]
    for char in ambiguous:
        del simple[char]

    changed = zip(COMMON_BLOCK, _convert("s2tw", COMMON_BLOCK), strict=True)
    tables = {
        "traditional": "".join(simple),
        "simplified": "".join(simple.values()),
        "radicals": _radicals(equivalents),
        "ambiguous": "".join(ambiguous),
        "simplified_only": "".join(a for a, b in changed if a != b and not _encodes(a, "big5")),
    }
    path.write_text(json.dumps(tables, ensure_ascii=False), "utf-8")


def _radicals(path: Path) -> dict[str, str]:
    """Read Unicode's table of the characters that radicals look like."""
    rows = re.findall(r"^(2[EF]\w\w)(?:\.\.(\w+))? *; (\w{4}) ", path.read_text("utf-8"), re.M)
    return {
        chr(code): chr(int(same, 16))
        for first, last, same in rows
        for code in range(int(first, 16), int(last or first, 16) + 1)
    }


def _convert(name: str, texts: str | list[str]) -> list[str]:
    converted: str = opencc.OpenCC(name).convert("\n".join(texts))
    return converted.split("\n")


def _encodes(char: str, encoding: str) -> bool:
    return bool(char.encode(encoding, "ignore"))
