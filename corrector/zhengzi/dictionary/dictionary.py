"""The library's dictionary."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self
from weakref import WeakKeyDictionary

from zhengzi.dictionary.entry import MAX_ENTRIES, Entry, check_entry, too_many
from zhengzi.dictionary.matcher import Matcher
from zhengzi_index.index import Index


class Dictionary:
    """Entries that overrule the corrector. Matching ignores case, width and script.

    A change applies at once to every `Corrector` that has this dictionary, at a cost that does not
    depend on its size. Do not change it while another thread is correcting with it.
    """

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._entries: dict[str, Entry] = {}
        self._matchers: WeakKeyDictionary[Index, Matcher] = WeakKeyDictionary()
        for entry in entries:
            self.put(check_entry(*entry))

    @classmethod
    def load(cls, path: str | Path, *, encoding: str | None = None) -> Self:
        """Read a file that `save` or `zhengzi dict export` wrote, or one like it."""
        from zhengzi.dictionary.file import read_entries

        return cls(read_entries(path, encoding))

    def save(self, path: str | Path) -> None:
        """Write the entries as TSV, or as CSV or xlsx if the name ends so."""
        from zhengzi.dictionary.file import save_entries

        save_entries(Path(path), self)

    def protect(self, text: str) -> None:
        """Never change this text."""
        self.put(check_entry("protect", text))

    def add(self, text: str) -> None:
        """Protect a term, and offer it for text that is nearly the same."""
        self.put(check_entry("add", text))

    def force(self, text: str, replacement: str) -> None:
        """Always rewrite this text."""
        self.put(check_entry("force", text, replacement))

    def block(self, text: str, replacement: str = "") -> None:
        """Never correct this text to the replacement, or with none, to anything."""
        self.put(check_entry("block", text, replacement))

    def remove(self, kind: str, text: str, replacement: str = "") -> bool:
        """Remove an entry, and say whether it was there. Only `block` needs its replacement."""
        return self.discard(check_entry(kind, text, replacement, to_remove=True).identity)

    def put(self, entry: Entry) -> None:
        """Store an entry that is already checked, in place of any with its identity."""
        identity = entry.identity
        if not self.discard(identity) and len(self._entries) >= MAX_ENTRIES:
            raise too_many()
        self._entries[identity] = entry
        for matcher in self._matchers.values() if self._matchers else ():
            matcher.put(entry)

    def discard(self, identity: str) -> bool:
        """Remove the entry with this `Entry.identity`, and say whether there was one."""
        entry = self._entries.pop(identity, None)
        if entry is None:
            return False
        for matcher in self._matchers.values():
            matcher.discard(entry)
        return True

    def matcher(self, index: Index) -> Matcher:
        """Return the entries arranged for matching. The first call for an index does the work."""
        if index not in self._matchers:
            self._matchers[index] = Matcher(index, self)
        return self._matchers[index]

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries.values())

    def __len__(self) -> int:
        return len(self._entries)
