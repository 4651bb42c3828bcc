import json
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from zhengzi_index.atomic import beside, writing_index
from zhengzi_index.errors import BadIndexError, InputError
from zhengzi_index.home import data_home, index_path
from zhengzi_index.manifest import Manifest, Provenance


def build(path, content=b"one", **settings):
    with writing_index(path) as draft:
        (draft.path / "data.bin").write_bytes(content)
        draft.sources.append(Provenance("source", "1", "00", "MIT"))
        draft.settings.update(settings)
    return Manifest.open(path)


@pytest.fixture
def built(tmp_path):
    build(tmp_path / "index")
    return tmp_path / "index"


def test_paths_follow_the_environment(monkeypatch, tmp_path):
    monkeypatch.setenv("ZHENGZI_HOME", str(tmp_path))
    monkeypatch.setenv("ZHENGZI_INDEX", "")
    assert (data_home(), index_path()) == (tmp_path, tmp_path / "index")
    monkeypatch.setenv("ZHENGZI_INDEX", str(tmp_path / "set"))
    assert index_path() == tmp_path / "set"
    assert index_path(tmp_path / "named") == tmp_path / "named"


def test_version_follows_contents_and_settings(tmp_path):
    first = build(tmp_path / "a")
    assert first.sources == [Provenance("source", "1", "00", "MIT")]
    assert build(tmp_path / "b").version == first.version
    assert build(tmp_path / "b", b"two").version != first.version
    assert build(tmp_path / "b", sizes=(1, 2), names={1: "正"}).version != first.version
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def edit_manifest(folder, **changes):
    path = folder / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda folder: (folder / "data.bin").unlink(), "data.bin is missing"),
        (lambda folder: (folder / "data.bin").write_bytes(b"o"), "1 bytes, not 3"),
        (lambda folder: (folder / "data.bin").write_bytes(b"onE"), "contents of data.bin"),
        (lambda folder: (folder / "manifest.json").write_text("{"), "not valid JSON"),
        (lambda folder: (folder / "manifest.json").unlink(), "no index at"),
        (lambda folder: edit_manifest(folder, format=99), "has format 99"),
        (lambda folder: edit_manifest(folder, files=3), "incomplete"),
        (lambda folder: edit_manifest(folder, settings={"a": 1}), "changed after"),
    ],
)
def test_damage_is_named_and_a_rebuild_mends_it(built, harm, cause):
    harm(built)
    with pytest.raises(BadIndexError, match=f"{cause}.*zhengzi index build"):
        Manifest.open(built)
    assert build(built).files["data.bin"].size == 3


def test_only_verifying_finds_damage_that_keeps_size_and_time(built):
    modified = Manifest.open(built).files["data.bin"].modified
    (built / "data.bin").write_bytes(b"onE")
    os.utime(built / "data.bin", (modified, modified))
    Manifest.open(built)
    with pytest.raises(BadIndexError, match="contents"):
        Manifest.open(built, verify=True)


def test_a_plain_copy_opens_and_is_hashed_only_once(built, tmp_path):
    copy = shutil.copytree(built, tmp_path / "copy", copy_function=shutil.copyfile)
    record = Manifest.open(copy).files["data.bin"]
    assert (copy / "data.bin").stat().st_mtime == record.modified


def test_a_draft_can_start_from_the_index_that_it_replaces(built):
    with writing_index(built) as draft:
        draft.copy_from(built)
        (draft.path / "more.bin").write_bytes(b"more")
    manifest = Manifest.open(built, verify=True)
    assert (list(manifest.files), len(manifest.sources)) == (["data.bin", "more.bin"], 1)


def test_a_failed_or_discarded_draft_changes_nothing(built):
    before = Manifest.open(built)
    with pytest.raises(KeyboardInterrupt), writing_index(built):
        raise KeyboardInterrupt
    with writing_index(built) as draft:
        draft.discard()
    assert Manifest.open(built) == before
    assert list(built.parent.iterdir()) == [built]


def test_a_killed_writer_leaves_the_old_index_and_the_next_cleans_up(built):
    script = (
        "import os, sys, pathlib; from zhengzi_index.atomic import writing_index\n"
        "with writing_index(pathlib.Path(sys.argv[1])) as draft:\n"
        "    (draft.path / 'half.bin').write_bytes(b'x'); os.kill(os.getpid(), 9)"
    )
    before = Manifest.open(built)
    assert subprocess.run([sys.executable, "-c", script, built]).returncode == -signal.SIGKILL
    assert Manifest.open(built) == before
    assert list(build(built, b"two").files) == ["data.bin"]
    assert list(built.parent.iterdir()) == [built]


def test_an_index_caught_between_two_renames_comes_back(built):
    built.rename(beside(built, "old"))
    with writing_index(built) as draft:
        draft.discard()
    assert Manifest.open(built).files["data.bin"].size == 3


def test_concurrent_writers_take_turns(built):
    def append(_):
        with writing_index(built) as draft:
            (draft.path / "data.bin").write_bytes((built / "data.bin").read_bytes() + b"!")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(append, range(12)))
    assert Manifest.open(built, verify=True).files["data.bin"].size == 3 + 12


@pytest.mark.parametrize("name", ["notes.txt", "manifest.json"])
def test_a_folder_that_is_not_an_index_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match="not a zhengzi index"):
        build(tmp_path)
    with pytest.raises(InputError, match="not a zhengzi index"):
        build(tmp_path / name)
    assert (tmp_path / name).read_text() == "{}"


def test_a_users_file_inside_an_index_is_never_deleted(built):
    (built / "queries.log").write_text("mine")
    with pytest.raises(InputError, match=r"would delete queries\.log"):
        build(built)


def test_a_link_to_an_index_stays_a_link(built, tmp_path):
    (tmp_path / "current").symlink_to(built)
    build(tmp_path / "current", b"two")
    assert (tmp_path / "current").is_symlink()
    assert (built / "data.bin").read_bytes() == b"two"
