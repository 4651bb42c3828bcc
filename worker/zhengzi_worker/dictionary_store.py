"""The live dictionary in Redis: its entries, its revision, and a log of the latest changes.

A revision is a random token, so it names one set of entries even after Redis is flushed.
"""

import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from zhengzi.dictionary.entry import MAX_ENTRIES, Entry, EntryKind, too_many
from zhengzi_worker import keys
from zhengzi_worker.connection import AsyncRedis

#: Changes made in one step. A worker applies a step between two queries, in about 4 ms.
STEP = 200
#: Steps kept in the log. A worker that is further behind reads the whole dictionary.
_LOG_STEPS = 1000
_STAGING_SECONDS = 60
_KEYS = (keys.DICTIONARY, keys.DICTIONARY_CHANGES, keys.DICTIONARY_REVISION)
_OUTCOMES = ("added", "changed", "removed")

#: ARGV: a new revision, the most entries, the log's length, then identities and packed entries in
#: turn, where an empty entry is a removal. A step that changes nothing keeps the revision.
_CHANGE = r"""
local size, log, counts = redis.call('HLEN', KEYS[1]), {}, {0, 0, 0}
local stored = {}
for i = 4, #ARGV, 2 do
  stored[i] = redis.call('HGET', KEYS[1], ARGV[i]) or ''
  size = size + (ARGV[i + 1] ~= '' and 1 or 0) - (stored[i] ~= '' and 1 or 0)
end
if size > tonumber(ARGV[2]) then return nil end
for i = 4, #ARGV, 2 do
  local entry = ARGV[i + 1]
  if entry ~= stored[i] then
    local outcome = entry == '' and 3 or stored[i] == '' and 1 or 2
    counts[outcome] = counts[outcome] + 1
    if outcome == 3 then redis.call('HDEL', KEYS[1], ARGV[i])
    else redis.call('HSET', KEYS[1], ARGV[i], entry) end
    log[#log + 1] = outcome == 3 and '-' .. ARGV[i] or '+' .. entry
  end
end
if #log > 0 then
  redis.call('XADD', KEYS[2], 'MAXLEN', ARGV[3], '*', 'from', redis.call('GET', KEYS[3]) or '',
             'to', ARGV[1], 'changes', table.concat(log, '\n'))
  redis.call('SET', KEYS[3], ARGV[1])
end
return counts
"""
#: KEYS: the entries, their revision, and a staged copy. ARGV: the copy's revision and size.
_RESTORE = """
if redis.call('EXISTS', KEYS[2]) == 0 and redis.call('HLEN', KEYS[3]) == tonumber(ARGV[2]) then
  redis.call('RENAME', KEYS[3], KEYS[1])
  redis.call('PERSIST', KEYS[1])
  redis.call('SET', KEYS[2], ARGV[1])
end
redis.call('UNLINK', KEYS[3])
"""


class Snapshot(NamedTuple):
    """The entries at one revision, packed, and the place in the log that later changes follow."""

    revision: str
    position: str
    packed: list[bytes]


class Step(NamedTuple):
    """One record of the log: entries to put, and identities to remove."""

    position: str
    before: str
    after: str
    puts: list[Entry]
    removals: list[str]


def unpack(packed: bytes | str) -> Entry:
    """Return a stored entry. Tabs can part its fields because no entry holds one."""
    kind, text, replacement = (packed.decode() if isinstance(packed, bytes) else packed).split("\t")
    return Entry(cast(EntryKind, kind), text, replacement)


class DictionaryStore:
    """Any number of gateways and workers may use it at once."""

    def __init__(self, redis: AsyncRedis) -> None:
        self._redis = redis

    async def revision(self) -> str:
        """Return the current revision, which is "" if Redis has never had a dictionary."""
        return str((await self._redis.get(keys.DICTIONARY_REVISION) or b"").decode())

    async def snapshot(self) -> Snapshot:
        """Read every entry."""
        reads = self._redis.pipeline(transaction=True).get(keys.DICTIONARY_REVISION)
        reads.xrevrange(keys.DICTIONARY_CHANGES, count=1).hvals(keys.DICTIONARY)
        revision, last, packed = await reads.execute()
        return Snapshot((revision or b"").decode(), last[0][0].decode() if last else "0", packed)

    async def steps_after(self, position: str, most: int) -> list[Step]:
        """Read on in the log."""
        steps = []
        for at, fields in await self._redis.xrange(
            keys.DICTIONARY_CHANGES, f"({position}", count=most
        ):
            lines = fields[b"changes"].decode().split("\n")
            puts = [unpack(line[1:]) for line in lines if line[0] == "+"]
            removals = [line[1:] for line in lines if line[0] == "-"]
            revisions = fields[b"from"].decode(), fields[b"to"].decode()
            steps.append(Step(at.decode(), *revisions, puts, removals))
        return steps

    async def put(self, entries: Iterable[Entry], *, replace: bool = False) -> dict[str, int]:
        """Store checked entries, and count what happened. `replace` removes all the others.

        More than `STEP` changes are made in several steps; after a failure, it is safe to repeat.
        """
        changes = {entry.identity: "\t".join(entry) for entry in entries}
        size, others = await self._redis.hlen(keys.DICTIONARY), []
        crowded = size + len(changes) > MAX_ENTRIES
        if replace or crowded:
            stored = map(bytes.decode, await self._redis.hkeys(keys.DICTIONARY))
            others = [(identity, "") for identity in stored if identity not in changes]
        if len(changes) + (0 if replace else len(others)) > MAX_ENTRIES:
            raise too_many()
        puts, removals = list(changes.items()), others if replace else []
        # Removing last never leaves a text unprotected in between, but needs room for both.
        return await self._change(removals + puts if crowded else puts + removals)

    async def remove(self, entry: Entry) -> dict[str, int]:
        """Remove the entry with this one's identity, and count what happened."""
        return await self._change([(entry.identity, "")])

    async def restore(self, entries: Sequence[Entry], revision: str) -> None:
        """Put back, in one step, a dictionary that Redis has lost, unless it has one again."""
        staging = f"{keys.DICTIONARY}:staging:{secrets.token_hex(8)}"
        for at in range(0, len(entries), 10 * STEP):
            packed = {entry.identity: "\t".join(entry) for entry in entries[at : at + 10 * STEP]}
            writes = self._redis.pipeline(transaction=True).hset(staging, mapping=packed)
            await writes.expire(staging, _STAGING_SECONDS).execute()
        names = keys.DICTIONARY, keys.DICTIONARY_REVISION, staging
        await self._redis.eval(_RESTORE, len(names), *names, revision, len(entries))

    async def _change(self, changes: list[tuple[str, str]]) -> dict[str, int]:
        totals = Counter(dict.fromkeys(_OUTCOMES, 0))
        for at in range(0, len(changes), STEP):
            pairs = (part for change in changes[at : at + STEP] for part in change)
            settings = secrets.token_hex(8), MAX_ENTRIES, _LOG_STEPS
            counts = await self._redis.eval(_CHANGE, len(_KEYS), *_KEYS, *settings, *pairs)
            if counts is None:
                raise too_many()
            totals.update(dict(zip(_OUTCOMES, counts, strict=True)))
        return dict(totals)
