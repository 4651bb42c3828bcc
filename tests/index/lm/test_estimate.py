from collections import Counter

import kenlm
import numpy as np
import pytest

from zhengzi_index.lm.estimate import MARKERS, Sentences, estimate
from zhengzi_index.lm.write import write_kenlm

VOCABULARY = [*MARKERS, *(f"w{i}" for i in range(200))]


def corpus(size):
    rng = np.random.default_rng(1)
    return [(3 + rng.zipf(1.5, rng.integers(1, 7)) % 199).tolist() for _ in range(size)]


def chunk(sentences, weight=1):
    return Sentences(
        np.array([word for words in sentences for word in words], np.int32),
        np.array([len(words) for words in sentences], np.int64),
        np.full(len(sentences), weight, np.float32),
    )


def textbook(sentences):
    """Chen and Goodman's formulas, one n-gram at a time."""
    marked = [(1, *words, 2) for words in sentences]
    three = Counter(s[i : i + 3] for s in marked for i in range(len(s) - 2))
    two = Counter(gram[1:] for gram in three) + Counter(s[:2] for s in marked)
    counts = {3: three, 2: two, 1: Counter(gram[1:] for gram in two)}

    def probability(gram):
        if not gram:
            return 1 / (len(VOCABULARY) - 1)
        table = counts[len(gram)]
        n = Counter(table.values())
        y = n[1] / (n[1] + 2 * n[2])
        discounts = [0] + [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]
        after = [count for other, count in table.items() if other[:-1] == gram[:-1]]
        freed = sum(discounts[min(count, 3)] for count in after)
        kept = table[gram] - discounts[min(table[gram], 3)]
        return (kept + freed * probability(gram[1:])) / sum(after)

    return probability


def test_matches_the_textbook_however_the_text_is_chunked():
    sentences = corpus(500)
    model = estimate(VOCABULARY, [chunk(sentences[:7]), chunk([]), chunk(sentences[7:])])
    expected = textbook(sentences)
    for level in model.levels:
        for gram, probability in zip(
            level.words[::7].tolist(), level.probability[::7], strict=True
        ):
            assert 10**probability == pytest.approx(expected(tuple(gram)), rel=1e-4)


def test_a_weight_is_a_repetition():
    sentences = corpus(100)
    weighted = estimate(VOCABULARY, [chunk(sentences, 3)])
    repeated = estimate(VOCABULARY, [chunk(sentences * 3)])
    for ours, theirs in zip(weighted.levels, repeated.levels, strict=True):
        assert np.array_equal(ours.probability, theirs.probability)


@pytest.mark.parametrize(("size", "limit"), [(0, 10), (1, 10), (600, 10_000), (600, 150)])
def test_every_context_sums_to_one_even_when_pruned(tmp_path, size, limit):
    sentences = corpus(size)
    model = estimate(VOCABULARY, (chunk(sentences[i : i + 50]) for i in range(0, size, 50)), limit)
    assert len(model.levels[2].words) <= limit
    write_kenlm(model, tmp_path / "model.lm")
    scorer = kenlm.Model(str(tmp_path / "model.lm"))
    for context in ["", "w1", "w1 w1", "w2 w1", "w9 w3", "unseen w1", "w150"]:
        last = [
            list(scorer.full_scores(f"{context} {word}", eos=False))[-1][0]
            for word in VOCABULARY
            if word != "<s>"
        ]
        assert sum(10**score for score in last) == pytest.approx(1, abs=1e-4)
