import asyncio
from types import SimpleNamespace

import pytest

from tests.index import valkey
from zhengzi import Corrector, InputError
from zhengzi.dictionary.entry import Entry
from zhengzi_worker import dictionary_store, keys
from zhengzi_worker.compute import Computer
from zhengzi_worker.connection import connect
from zhengzi_worker.dictionary import DictionaryFollower
from zhengzi_worker.dictionary_store import DictionaryStore
from zhengzi_worker.metrics import WorkerMetrics

MANY = [Entry("add", f"词{number}") for number in range(450)]
FORCED = Entry("force", "手机", "电话")


@pytest.fixture
async def redis(tmp_path):
    (port,) = valkey.free_ports(1)
    with valkey.server(tmp_path, port):
        async with connect(f"redis://127.0.0.1:{port}") as client:
            yield client


@pytest.fixture
def store(redis):
    return DictionaryStore(redis)


class Following:
    """The parts of a worker that hold the dictionary, on an index that is already loaded."""

    def __init__(self, redis, corrector):
        self.shared, self.follower = corrector, DictionaryFollower(redis)
        self.computer = Computer(self.load(), redis, WorkerMetrics(), 60)

    def load(self):
        index, engine = self.shared.index, self.shared.engine
        return SimpleNamespace(index=index, corrector=Corrector(index, engine=engine))

    async def entries(self):
        await self.follower.refresh(self.computer)
        return set(self.computer.loaded.corrector.dictionary)


@pytest.fixture
def worker(redis, corrector):
    return Following(redis, corrector)


async def test_counts_changes_and_keeps_the_revision_without_one(store):
    assert await store.put([*MANY, FORCED]) == {"added": 451, "changed": 0, "removed": 0}
    revision = await store.revision()
    assert not any((await store.put(MANY)).values())
    assert await store.revision() == revision != ""
    counts = await store.put([MANY[0], FORCED._replace(replacement="座机")], replace=True)
    assert counts == {"added": 0, "changed": 1, "removed": 449}
    assert await store.revision() != revision


async def test_a_full_dictionary_refuses_a_whole_import_but_can_be_replaced(store, monkeypatch):
    monkeypatch.setattr(dictionary_store, "MAX_ENTRIES", 300)
    await store.put(MANY[:50])
    with pytest.raises(InputError, match="at most"):
        await store.put(MANY[100:400])
    assert len((await store.snapshot()).packed) == 50
    assert (await store.put(MANY[100:400], replace=True))["added"] == 300


async def test_follows_changes_in_place(store, worker):
    await store.put([FORCED])
    assert await worker.entries() == {FORCED}
    corrector = worker.computer.loaded.corrector
    dictionary = corrector.dictionary
    assert corrector.correct("手机").corrected == "电话"
    await store.put(MANY)
    await store.remove(FORCED)
    assert await worker.entries() == set(MANY)
    assert corrector.dictionary is dictionary
    assert corrector.correct("手机").corrected == "手机"
    assert worker.computer.dictionary_revision == await store.revision()


async def test_reads_everything_again_when_the_log_has_moved_on(redis, store, worker):
    await store.put([FORCED])
    await worker.entries()
    await store.put(MANY, replace=True)
    await redis.xtrim(keys.DICTIONARY_CHANGES, 1, approximate=False)
    assert await worker.entries() == set(MANY)


async def test_workers_put_back_a_flushed_dictionary(redis, store, worker, corrector):
    await store.put(MANY)
    other, revision = Following(redis, corrector), await store.revision()
    await asyncio.gather(worker.entries(), other.entries())
    await redis.flushall()
    await asyncio.gather(worker.entries(), other.entries())
    assert (await store.revision(), await redis.ttl(keys.DICTIONARY)) == (revision, -1)
    assert await redis.dbsize() == 2
    await store.put([FORCED])
    assert await worker.entries() == await Following(redis, corrector).entries() == {*MANY, FORCED}


async def test_an_emptied_dictionary_stays_empty(redis, store, worker):
    await store.put([FORCED])
    await worker.entries()
    await store.put([], replace=True)
    assert await worker.entries() == set()
    await redis.flushall()
    assert await worker.entries() == set()
    assert worker.computer.dictionary_revision == ""


async def test_a_new_index_gets_the_dictionary_and_later_changes(store, worker):
    await store.put([FORCED])
    await worker.entries()
    await worker.follower.hand_over(worker.computer, loaded := worker.load())
    assert loaded.corrector.correct("手机").corrected == "电话"
    await store.remove(FORCED)
    assert await worker.entries() == set(loaded.corrector.dictionary) == set()
