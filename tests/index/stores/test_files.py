import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zhengzi_index.errors import BadIndexError
from zhengzi_index.store import NEIGHBOR
from zhengzi_index.stores.files import FileStore
from zhengzi_index.stores.pages import PAGE_SLOTS, hash_keys, page_numbers
from zhengzi_index.stores.tally import Tally
from zhengzi_index.stores.write import write_counts, write_neighbors, write_table


def keys_of(*keys):
    return np.array(keys, np.uint64)


@pytest.fixture
def folder(tmp_path):
    write_neighbors(tmp_path, {})
    return tmp_path


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.dictionaries(st.integers(0, 2**64 - 1), st.floats(1e-4, 1e14), max_size=400))
def test_counts_come_back_within_the_stated_error(tmp_path_factory, counts):
    folder = tmp_path_factory.mktemp("counts")
    write_neighbors(folder, {})
    assert write_counts(folder, keys_of(*counts), np.array([*counts.values()])) == len(counts)
    found = FileStore(folder).counts(keys_of(*counts))
    assert found.tolist() == pytest.approx([*counts.values()], rel=0.011)


def test_unseen_keys_are_almost_never_counted(folder):
    write_counts(folder, np.arange(200_000, dtype=np.uint64), np.ones(200_000))
    store = FileStore(folder)
    assert (store.counts(np.arange(200_000, dtype=np.uint64)[::-1]) == 1).all()
    assert np.count_nonzero(store.counts(np.arange(10**6, 2 * 10**6, dtype=np.uint64))) < 20


def test_a_stream_gives_the_same_bytes_as_one_array(folder, tmp_path_factory):
    keys = np.random.default_rng(0).integers(0, 30_000, 50_000).astype(np.uint64)
    counts = (keys % 7).astype(np.float32)
    write_counts(folder, keys, counts, "whole")
    tally = Tally(tmp_path_factory.mktemp("scratch"))
    for chunk in zip(np.array_split(keys, 5), np.array_split(counts, 5), strict=True):
        tally.add(*chunk)
    write_table(folder, "streamed", tally.totals)
    assert (folder / "whole.counts").read_bytes() == (folder / "streamed.counts").read_bytes()
    assert len(list(folder.iterdir())) == 3


def test_repeats_are_summed_and_the_largest_table_wins(folder):
    write_counts(folder, keys_of(1, 1, 2, 4), np.array([3, 5, 2, 0]))
    write_counts(folder, keys_of(1, 2, 3), np.array([4, 16, 1]), "site")
    assert FileStore(folder).counts(keys_of(1, 2, 3, 4)).tolist() == [8, 16, 1, 0]


@pytest.mark.parametrize("size", [PAGE_SLOTS, PAGE_SLOTS + 30])
def test_keys_that_crowd_one_page_are_all_kept(folder, size):
    keys = np.arange(2000, dtype=np.uint64)
    crowd = keys[page_numbers(hash_keys(keys), 2) == 0][:size]
    write_counts(folder, crowd, np.ones(size))
    store = FileStore(folder)
    assert store.counts(crowd).all()
    assert np.count_nonzero(store.counts(keys)) < size + 5


def test_neighbor_lists_come_back_as_written(folder):
    lists = {
        "预": np.array([(ord("雨"), 2, 200, 0, 9, 0), (ord("予"), 256, 1, 2, 3, 4)], NEIGHBOR),
        "𠮷": np.array([(ord("吉"), 4096, 255, 0, 0, 0)], NEIGHBOR),
        "空": np.zeros(0, NEIGHBOR),
    }
    write_neighbors(folder, lists)
    found = FileStore(folder).neighbors([*lists, "a", "\ud800"])
    assert [a.tolist() for a in found] == [a.tolist() for a in lists.values()] + [[], []]


@pytest.mark.parametrize("name", ["general.counts", "neighbors.bin"])
@pytest.mark.parametrize("harm", [lambda b: b[:-1], lambda b: b"", lambda b: b[:8] + b"\7" + b[9:]])
def test_a_damaged_file_is_refused(folder, name, harm):
    write_counts(folder, keys_of(1), np.ones(1))
    (folder / name).write_bytes(harm((folder / name).read_bytes()))
    with pytest.raises(BadIndexError, match=name):
        FileStore(folder)
