import gzip
import shutil

import pytest

from zhengzi import Corrector
from zhengzi_index.errors import InputError
from zhengzi_index.imports.run import import_data
from zhengzi_index.index import Index
from zhengzi_index.keys import ngram_keys

ARPA = (
    "\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n-6\t<unk>\n-99\t<s>\n-1\t</s>\n"
    "-1\t{0}\t-0.5\n-2\t{1}\n\n\\2-grams:\n-0.1\t{0} {1}\n\n\\end\\\n"
)


@pytest.fixture
def out(tmp_path):
    """Where the new index goes. Each is as large as the default one, so it is not kept."""
    yield tmp_path / "out"
    shutil.rmtree(tmp_path / "out", ignore_errors=True)


def count(index, text):
    return float(index.store.counts(ngram_keys([text]))[0])


def test_merges_layouts_scripts_and_years_but_not_tagged_rows(index, tmp_path, out):
    files = {
        "web.gz": "鲲鹏 礤床\t100\n<S> 鲲鹏\t7\n\n鯤鵬 礤床\t28\nspoilt\n",
        "v2.gz": "鲲鹏礤床\t1999\t60\t1\n鲲鹏礤床\t2000\t4\t1\n鲲鹏礤床_NOUN\t1999\t60\t1\n",
        "v3.gz": "鲲 鹏 礤床\t1999,60,1\t2000,4,1\n鲲鹏 _NOUN_\t1999,9,1\n天气\t1999,1,1\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(gzip.compress(text.encode()))
    said = []
    import_data(index, out, counts=[tmp_path], corpus_chars=2e9, progress=said.append)
    new = Index.open(out, verify=True)
    assert (count(index, "鲲鹏礤床"), count(new, "鲲鹏礤床"), count(new, "鲲鹏礤")) == (0, 128, 128)
    assert count(new, "天气") == count(index, "天气")
    assert "Read 6 rows; left out 3 tagged or not Chinese" in said
    assert f"Skipped 1 unreadable rows, the first at {tmp_path / 'web.gz'}, line 5" in said
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted([*files, "out"])


def test_infers_the_scale_and_can_import_again_in_place(index, tmp_path, out):
    rows = [f"{char}\t{round(500 * count(index, char))}\n" for char in "的是我天气"]
    (tmp_path / "a").write_text("".join(rows) + "鲲鹏 礤床\t32000\n")
    (tmp_path / "b").write_text("礤床 鲲鹏\t8\n")
    import_data(index, out, counts=[tmp_path / "a"])
    import_data(Index.open(out), out, counts=[tmp_path / "b"], corpus_chars=1e9)
    new = Index.open(out)
    assert [count(new, "鲲鹏礤床"), count(new, "礤床鲲鹏")] == pytest.approx([64, 8], rel=0.03)


@pytest.mark.parametrize("changed", [False, True])
def test_resumes_unless_the_files_have_changed(index, tmp_path, out, changed):
    files = [tmp_path / "a", tmp_path / "b"]
    for path in files:
        path.write_text("鲲鹏 礤床\t1\n" * 8)
    options = {"counts": files, "corpus_chars": 1e9, "chunk_lines": 5}

    def interrupt(message):
        if message.startswith("File 2"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        import_data(index, out, progress=interrupt, **options)
    assert not out.exists()
    for part in (tmp_path / ".out.import").glob("??"):
        part.write_bytes(part.read_bytes() * 2 + b"torn")  # as if written after the checkpoint
    if changed:
        files[0].write_text("鲲鹏 礤床\t3\n" * 8)
    said = []
    import_data(index, out, progress=said.append, **options)
    assert ("Resuming after 10 rows" in said) != changed
    assert count(Index.open(out), "鲲鹏礤床") == (32 if changed else 16)


def test_takes_arpa_text_or_a_binary_and_corrects_with_it(index, tmp_path, out):
    (tmp_path / "own.arpa").write_text(ARPA.format("天气", "预报"))
    import_data(index, out, model=tmp_path / "own.arpa")
    from_text = Index.open(out)
    assert Corrector(from_text).correct("天气雨报").corrected == "天气预报"
    binary = shutil.copyfile(from_text.site_model, tmp_path / "own.lm")
    import_data(index, out, model=binary)
    assert Index.open(out).version == from_text.version != index.version
    binary.write_bytes(binary.read_bytes()[:150])
    with pytest.raises(InputError, match="KenLM cannot load"):
        import_data(index, out, model=binary)


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("counts", "天气 预报\t5\n".encode("gbk"), "line 1: not an n-gram count in UTF-8"),
        ("counts", "天气,5\n".encode() * 3000, "line 1: not an n-gram count"),
        ("counts", gzip.compress("天气\t5\n".encode())[:-6], "Cannot read"),
        ("counts", b"weather\t5\n", "no Chinese n-gram"),
        ("counts", "鹏 礤\t5\n".encode(), "Give --corpus-chars"),
        ("model", ARPA.format("weather", "report").encode(), "no Chinese word"),
        ("model", ARPA.format("天", "預報").encode(), "Traditional"),
    ],
    ids=["gbk", "csv", "cut", "english", "no scale", "english model", "traditional model"],
)
def test_bad_input_is_explained_and_makes_no_index(index, tmp_path, out, kind, content, cause):
    (path := tmp_path / "input").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        import_data(index, out, **{kind: [path] if kind == "counts" else path})
    assert not out.exists()
