"""Keeping a worker's dictionary the same as the one in Redis."""

import asyncio
import logging
from collections.abc import Iterable

from zhengzi.dictionary.dictionary import Dictionary
from zhengzi.dictionary.entry import Entry
from zhengzi_index.index import Index
from zhengzi_worker.compute import Computer
from zhengzi_worker.connection import AsyncRedis
from zhengzi_worker.dictionary_store import STEP, DictionaryStore, unpack
from zhengzi_worker.loaded import Loaded

log = logging.getLogger(__name__)

_STEPS_PER_READ = 10


class DictionaryFollower:
    """Works in short slices on the event loop, so queries are answered all the while.

    Between slices, the corrector's entries are exactly those of `computer.dictionary_revision`.
    """

    def __init__(self, redis: AsyncRedis) -> None:
        self._store = DictionaryStore(redis)
        self._position: str | None = None
        self._busy = asyncio.Lock()

    async def refresh(self, computer: Computer) -> None:
        """Catch up. When nothing has changed, this costs one GET."""
        async with self._busy:
            while (revision := await self._store.revision()) != computer.dictionary_revision:
                if not revision and (entries := list(computer.loaded.corrector.dictionary)):
                    log.warning("Redis has lost the dictionary; putting this worker's copy back")
                    await self._store.restore(entries, computer.dictionary_revision)
                elif not await self._follow_log(computer):
                    await self._reload(computer)

    async def hand_over(self, computer: Computer, loaded: Loaded) -> None:
        """Make `loaded` the computer's index, once it has the dictionary too."""
        async with self._busy:
            entries = computer.loaded.corrector.dictionary
            loaded.corrector.dictionary = await _arranged(entries, loaded.index)
            computer.loaded = loaded

    async def _follow_log(self, computer: Computer) -> bool:
        """Apply the next steps, or return False if the log does not go on from here."""
        if self._position is None:
            return False
        dictionary = computer.loaded.corrector.dictionary
        steps = await self._store.steps_after(self._position, _STEPS_PER_READ)
        for step in steps:
            if step.before != computer.dictionary_revision:
                return False
            for identity in step.removals:
                dictionary.discard(identity)
            for entry in step.puts:
                dictionary.put(entry)
            computer.dictionary_revision, self._position = step.after, step.position
            await asyncio.sleep(0)
        return bool(steps)

    async def _reload(self, computer: Computer) -> None:
        snapshot, loaded = await self._store.snapshot(), computer.loaded
        if not snapshot.revision and loaded.corrector.dictionary:
            return  # Lost just now: the copy here may be the only one.
        loaded.corrector.dictionary = await _arranged(map(unpack, snapshot.packed), loaded.index)
        computer.dictionary_revision, self._position = snapshot.revision, snapshot.position


async def _arranged(entries: Iterable[Entry], index: Index) -> Dictionary:
    dictionary = Dictionary()
    dictionary.matcher(index)
    for number, entry in enumerate(entries, 1):
        dictionary.put(entry)
        if number % STEP == 0:
            await asyncio.sleep(0)
    return dictionary
