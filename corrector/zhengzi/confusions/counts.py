"""How often learners wrote one character, or one syllable, for another."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from zhengzi_index.characters.table import CharacterTable


def substitutions(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """Return each replaced character of equally long pairs, followed by the one that was meant."""
    same_length = (pair for pair in pairs if len(pair[0]) == len(pair[1]))
    return [a + b for pair in same_length for a, b in zip(*pair, strict=True) if a != b]


class ErrorCounts:
    """Counts of substitutions, each given as the typed character and then the meant one."""

    def __init__(self, counts: Iterable[tuple[str, int]], table: CharacterTable) -> None:
        self._table = table
        self._meant: dict[str, Counter[str]] = defaultdict(Counter)
        self._typed: dict[str, Counter[str]] = defaultdict(Counter)
        self._syllables: Counter[tuple[str, str]] = Counter()
        for pair, count in counts:
            typed, meant = pair[0], pair[1]
            if typed != meant:
                self._meant[typed][meant] += count
                self._typed[meant][typed] += count
        for typed, rivals in self._meant.items():
            self._syllables.update((self._spelling(typed), self._spelling(c)) for c in rivals)

    def meant_for(self, char: str) -> Mapping[str, int]:
        """Return what was meant where this character was typed in error."""
        return self._meant.get(char, {})

    def typed_for(self, char: str) -> Mapping[str, int]:
        """Return what was typed in error where this character was meant."""
        return self._typed.get(char, {})

    def by_sound(self, typed: str, meant: str) -> int:
        """Return how many different substitutions went between these characters' syllables."""
        return self._syllables[self._spelling(typed), self._spelling(meant)]

    def _spelling(self, char: str) -> str:
        known = self._table.get(char)
        return known.readings[0].rstrip("1234") if known and known.readings else char
