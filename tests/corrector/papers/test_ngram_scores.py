"""Figure 1 of Lin and Chu 2015."""

import pytest

from zhengzi.papers.ngram_scores import SCORES, difference, ratio, word_ngrams

COUNTS = {
    "妳還": 337282, "還記得": 8552177, "記得我們": 756252, "我們在": 24371694, "在高中": 838050,
    "高中在": 100156, "在已": 1193110, "在一樣": 41218, "已樣": 1025, "樣的": 3280256,
    "一樣的": 35523054, "的課": 2695074, "妳還記得": 22344, "還記得我們": 264628,
    "記得我們在": 40942, "在高中在": 843, "在一樣的": 19422, "妳還記得我們": 896,
    "還記得我們在": 16260, "記得我們在高中": 238, "還記得我們在高中": 78,
}  # fmt: skip
ORIGINAL = "妳 還 記得 我們 在 高中 在 已 樣 的 課 嗎"
CORRECTED = "妳 還 記得 我們 在 高中 在 一樣 的 課 嗎"


def score(name, sentence, smoothed=False):
    grams = word_ngrams(sentence.split())
    return SCORES[name]({n: [COUNTS.get(s, 0) for s in grams[n]] for n in grams}, smoothed)


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        (ORIGINAL, [201.304, 499.469, 1.304, -290.531]),
        (CORRECTED, [203.263, 513.261, 43.263, -126.739]),
    ],
)
def test_the_published_scores(sentence, expected):
    found = [score(name, sentence, s) for s in (False, True) for name in ("GSlog", "GSlen")]
    assert found == pytest.approx(expected, abs=0.01)


def test_the_other_scores_follow_from_the_published_sums():
    sums, sizes = {2: 135.124, 3: 39.857, 4: 21.967, 5: 4.357}, {2: 11, 3: 10, 4: 9, 5: 8}
    expected = {f"GSlogn({n})": total for n, total in sums.items()}
    expected["GSlogav"] = sum(sums[n] / sizes[n] for n in sums)
    expected["GSlenav"] = sum(n * sums[n] / sizes[n] for n in sums)
    assert {name: score(name, ORIGINAL) for name in expected} == pytest.approx(expected, abs=0.01)
    assert score("GSraw", ORIGINAL) == sum(n for s, n in COUNTS.items() if "一樣" not in s)
    assert len(SCORES) == 9


def test_a_single_word_scores_nothing():
    assert {score(name, "記得", True) for name in SCORES} == {0}


def test_a_gain_on_a_negative_score_is_positive():
    assert difference(-200, -150) == 50
    assert ratio(-200, -150) == 0.25
