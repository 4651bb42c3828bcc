import pytest

from zhengzi_index.characters.sound import (
    chang_similarity,
    lee_similarity,
    one_key_apart,
    sounds_similar,
    syllable,
)


@pytest.mark.parametrize(
    ("reading", "parts"),
    [
        ("zhong1", ("zh", "u", "eng", 1)),
        ("yin1", ("", "i", "en", 1)),
        ("you3", ("", "i", "ou", 3)),
        ("liu2", ("l", "i", "ou", 2)),
        ("yong4", ("", "v", "eng", 4)),
        ("xue2", ("x", "v", "ê", 2)),
        ("yun2", ("", "v", "en", 2)),
        ("lv4", ("l", "v", "", 4)),
        ("wei4", ("", "u", "ei", 4)),
        ("shi4", ("sh", "", "", 4)),
        ("de", ("d", "", "e", 0)),
        ("er2", ("", "", "er", 2)),
    ],
)
def test_pinyin_is_split_as_zhuyin_would(reading, parts):
    assert syllable(reading)[1:] == parts


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [("yin1", "ying1", 0.875), ("du2", "tu2", 0.875), ("du2", "ku4", 0.5), ("ma1", "ma1", 1)],
)
def test_chang_similarity(a, b, expected):
    assert chang_similarity(syllable(a), syllable(b)) == expected


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("sheng1", "shen1", 0.875),
        ("mai3", "mai4", 0.9375),
        ("ba", "ba4", 0.75),
        ("an1", "ban1", 0.75),
        ("bao3", "rao3", 0.75),
    ],
)
def test_lee_similarity(a, b, expected):
    assert lee_similarity(syllable(a), syllable(b)) == expected


@pytest.mark.parametrize(
    "pair", ["si shi", "nan lan", "fu hu", "jin jing", "zen zheng", "lu lv", "qing jin"]
)
def test_similar_sounds(pair):
    assert sounds_similar(*map(syllable, pair.split()))


@pytest.mark.parametrize("pair", ["ma1 ma4", "ma la", "ben pang"])
def test_sounds_that_are_the_same_or_far_apart_are_not_similar(pair):
    assert not sounds_similar(*map(syllable, pair.split()))


def test_one_key_apart():
    for pair in ("yu yi", "hao ha", "liu lui", "dan fan"):
        assert one_key_apart(*pair.split())
    for pair in ("yu yu", "ma pa", "zhang zan", "ba mi"):
        assert not one_key_apart(*pair.split())
