import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.index import valkey
from zhengzi_index.atomic import writing_index
from zhengzi_index.errors import MissingDataError
from zhengzi_index.manifest import Manifest
from zhengzi_index.store import NEIGHBOR
from zhengzi_index.stores.files import FileStore
from zhengzi_index.stores.publish import is_published, publish, published_versions, unpublish
from zhengzi_index.stores.redis_store import RedisStore
from zhengzi_index.stores.write import write_counts, write_neighbors

KEYS = np.arange(400_000, dtype=np.uint64)
CHARS = [chr(0x4E00 + i) for i in range(100)]


def make_index(path, keys):
    with writing_index(path) as draft:
        write_counts(draft.path, keys, keys + 1)
        write_counts(draft.path, keys[:500] * 3, keys[:500] * 7, "site")
        lists = {
            c: np.array([(ord(c) + 1, 1, 2, 3, 4, 5)] * i, NEIGHBOR) for i, c in enumerate(CHARS)
        }
        write_neighbors(draft.path, lists)
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return make_index(tmp_path_factory.mktemp("index"), KEYS)


@pytest.fixture
def client(tmp_path):
    with valkey.server(tmp_path) as client:
        yield client


def assert_same_as_files(store, folder):
    files, rng = FileStore(folder), np.random.default_rng(0)
    for size in (0, 1, 200, 5000, 200):
        keys = rng.integers(0, 2 * len(KEYS), size).astype(np.uint64)
        assert np.array_equal(store.counts(keys), files.counts(keys))
        chars = rng.choice([*CHARS, "a", "\ud800"], size // 10).tolist()
        assert [a.tolist() for a in store.neighbors(chars)] == [
            a.tolist() for a in files.neighbors(chars)
        ]


@pytest.mark.parametrize("cache_bytes", [0, 50_000, 10**7])
def test_answers_as_the_files_do_with_any_cache(client, folder, cache_bytes):
    publish(client, folder)
    store = RedisStore(client, folder, cache_bytes=cache_bytes)
    assert_same_as_files(store, folder)
    store.warm()
    assert_same_as_files(store, folder)


def test_a_warm_store_needs_no_redis_and_a_full_cache_forgets(client, folder):
    publish(client, folder)
    roomy, small = RedisStore(client, folder), RedisStore(client, folder, cache_bytes=50_000)
    for store in (roomy, small):
        store.warm()
        store.neighbors(CHARS)
    client.flushall()
    assert_same_as_files(roomy, folder)
    with pytest.raises(MissingDataError):
        small.neighbors(CHARS)


@pytest.mark.parametrize("shard", ["counts:general:1", "counts:site:0", "neighbors:5"])
@pytest.mark.parametrize("whole", [True, False])
def test_a_loss_is_an_error_until_publishing_repairs_it(client, folder, shard, whole):
    publish(client, folder)
    (key,) = client.keys(f"*:{shard}")
    client.hdel(key, *client.hkeys(key)[: None if whole else 1])
    assert not is_published(client, folder)
    store = RedisStore(client, folder)
    with pytest.raises(MissingDataError, match="zhengzi index publish"):
        store.neighbors(CHARS), store.counts(KEYS)
    assert publish(client, folder) == 1
    assert_same_as_files(store, folder)


def test_an_interrupted_load_resumes(client, folder):
    def interrupt(done, total):
        if done == total - 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        publish(client, folder, interrupt)
    assert not is_published(client, folder)
    assert [publish(client, folder), publish(client, folder)] == [3, 0]
    assert is_published(client, folder)


def test_a_flush_during_a_load_is_noticed(client, folder):
    calls = itertools.count()
    written = publish(client, folder, lambda *_: next(calls) == 9 and client.flushall())
    assert written == client.dbsize() + 10
    assert is_published(client, folder)


def test_publishers_can_run_at_once(client, folder):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: publish(client, folder), range(4)))
    assert_same_as_files(RedisStore(client, folder), folder)


@pytest.mark.parametrize("policy", ["noeviction", "allkeys-lru"])
def test_too_small_a_redis_is_named(client, folder, policy):
    client.config_set("maxmemory", client.info("memory")["used_memory"] + 1_500_000)
    client.config_set("maxmemory-policy", policy)
    with pytest.raises(MissingDataError, match="maxmemory"):
        publish(client, folder)


def test_versions_live_side_by_side_and_go_one_at_a_time(client, folder, tmp_path):
    other = make_index(tmp_path / "other", KEYS[:1000] * 5)
    written = publish(client, other)
    publish(client, folder)
    assert_same_as_files(RedisStore(client, other), other)
    assert published_versions(client) == {Manifest.read(f).version for f in (folder, other)}
    assert unpublish(client, "*") == 0
    assert unpublish(client, Manifest.read(other).version) == written
    assert is_published(client, folder)


def test_shards_spread_over_a_three_node_cluster(folder, tmp_path):
    with valkey.cluster(tmp_path) as (client, nodes):
        written = publish(client, folder)
        sizes = [node.dbsize() for node in nodes]
        assert min(sizes) > written / 6
        assert_same_as_files(RedisStore(client, folder, cache_bytes=50_000), folder)

        nodes[1].flushall()
        with pytest.raises(MissingDataError):
            RedisStore(client, folder).neighbors(CHARS)
        assert publish(client, folder) == sizes[1]
        assert unpublish(client, Manifest.read(folder).version) == written
        assert published_versions(client) == set()
