from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from zhengzi_index.counting import sum_by_key
from zhengzi_index.errors import InputError
from zhengzi_index.imports.rows import Ngrams, count_files, parse_row
from zhengzi_index.keys import ngram_key


@pytest.mark.parametrize(
    "fields",
    ["\t12\n", "\t12\r\n", "\t1999\t12\t3\n", "\t1999\t12\t5\t3", "\t1999,5,2\t2000,7,1\n"],
)
def test_reads_every_layout(fields):
    assert parse_row(f"天气 预报{fields}".encode()) == ("天气 预报", 12)


@pytest.mark.parametrize(
    "fields", ["", " 12", "\tmany", "\t-1", "\t1\t2", "\t1,2", "\t" + "9" * 40]
)
def test_refuses_other_rows(fields):
    with pytest.raises(ValueError):
        parse_row(f"天气{fields}".encode())


@given(st.lists(st.text("天气预报", min_size=1, max_size=4), max_size=8))
def test_word_ngrams_give_exactly_the_character_ngrams_of_their_text(words):
    ngrams, text = Ngrams(str), "".join(words)
    expected = Counter(text[i : i + n] for n in range(1, 5) for i in range(len(text) - n + 1))
    for n in range(1, 6):
        for run in (words[i : i + n] for i in range(len(words) - n + 1)):
            assert ngrams.add(" ".join(run), 1)
            expected["".join(run)] += len("".join(run)) > 4
    keys, counts = sum_by_key(*ngrams.take_strings())
    found = dict(zip(keys.tolist(), counts.tolist(), strict=True))
    assert found == {ngram_key(string): count for string, count in expected.items()}


def test_a_folder_gives_each_count_file_once(tmp_path):
    for name in ["vocab.gz", "vocab_cs.gz", "total", "2gm.idx", "2gm-0000.gz", ".DS_Store"]:
        (tmp_path / name).touch()
    found = count_files([tmp_path, tmp_path / "vocab.gz"])
    assert [path.name for path in found] == ["2gm-0000.gz", "vocab.gz"]
    with pytest.raises(InputError, match="absent is neither"):
        count_files([tmp_path / "absent"])
