"""Finding where any of many strings occurs in a short text, while the set keeps changing."""

from typing import Generic, TypeVar

T = TypeVar("T")


class Buckets(dict[str, tuple[T, ...]]):
    """Several values a key. Tuples take half the memory of lists, and most hold one value."""

    def put(self, key: str, value: T) -> None:
        """Add a value, even if it is there."""
        self[key] = (*self.get(key, ()), value)

    def discard(self, key: str, value: T) -> None:
        """Undo one `put`."""
        values = self.pop(key)
        if len(values) > 1:
            place = values.index(value)
            self[key] = values[:place] + values[place + 1 :]


class Phrases(Generic[T]):
    """Costs one look-up a character, and one more for each length of phrase that starts so."""

    def __init__(self) -> None:
        self._values: Buckets[T] = Buckets()
        #: By first two characters. A removal leaves its length, which costs only a look-up.
        self._lengths: dict[str, tuple[int, ...]] = {}
        self._has_single = False

    def put(self, phrase: str, value: T) -> None:
        """Add a value for a phrase."""
        self._values.put(phrase, value)
        if len(phrase) == 1:
            self._has_single = True
        elif len(phrase) not in (lengths := self._lengths.get(phrase[:2], ())):
            self._lengths[phrase[:2]] = (*lengths, len(phrase))

    def discard(self, phrase: str, value: T) -> None:
        """Undo one `put`."""
        self._values.discard(phrase, value)

    def find(self, text: str) -> list[tuple[int, int, tuple[T, ...]]]:
        """Return the span and values of every occurrence, overlapping ones too."""
        lengths, values, size = self._lengths.get, self._values.get, len(text)
        found = []
        for start in range(size - 1):
            for length in lengths(text[start : start + 2], ()):
                if start + length <= size and (hit := values(text[start : start + length])):
                    found.append((start, start + length, hit))
        if self._has_single:
            found += [(at, at + 1, hit) for at, char in enumerate(text) if (hit := values(char))]
        return found
