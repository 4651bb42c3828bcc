"""The readers of third-party data, on the real files."""

import numpy as np
import pytest

from zhengzi_index.build.libpinyin import read_libpinyin
from zhengzi_index.build.word_lists import read_cutword
from zhengzi_index.errors import SourceError
from zhengzi_index.sources import gather


@pytest.fixture(scope="module")
def files(index_path):
    return gather().files


def test_libpinyin_gives_a_distribution_after_each_word(files):
    model = read_libpinyin(files)
    singles, doubles = model.levels
    chances = {}
    # The record of 的 runs over many pages, and that of 天气 fits in one or two.
    for word in ("的", "天气"):
        number = model.vocabulary.index(word)
        rows = doubles.words[:, 0] == number
        after = 10.0 ** (singles.probability + singles.backoff[number]).astype(float)
        after[doubles.words[rows, 1]] = 10.0 ** doubles.probability[rows]
        assert after.sum() == pytest.approx(1, abs=1e-3)
        chances[word] = dict(zip(model.vocabulary, after, strict=True))
    assert chances["天气"]["晴朗"] > 20 * chances["的"]["晴朗"]
    assert np.count_nonzero(doubles.words[:, 0] == model.vocabulary.index("的")) > 10_000


def test_a_cut_bigram_file_is_refused_and_another_database_is_left_out(files, tmp_path):
    other = {**files, "bigram.db": tmp_path / "bigram.db"}
    other["bigram.db"].write_bytes(files["bigram.db"].read_bytes()[:5_000_000])
    with pytest.raises(SourceError, match=r"cut short.*libpinyin-data"):
        read_libpinyin(other)
    other["bigram.db"].write_bytes(b"KC\n\0" + bytes(100))
    assert read_libpinyin(other) is None


def test_cutword_gives_words_and_phrases_of_today():
    counts, tags = read_cutword()
    assert counts["核酸"] > counts["蛋仔派对"] > 0 < min(counts.values())
    assert tags["拼多多"] == "nz"
    assert "核酸" not in tags
