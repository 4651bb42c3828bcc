import math

import numpy as np
import pytest

from zhengzi.papers import learners
from zhengzi.papers.tags import TagBigrams, count_bigrams


def test_regression_recovers_a_linear_rule():
    features = np.array([[1.0, 5], [3, 2], [1, 7], [3, 9]])
    weights = learners.linear_regression(features, np.array([False, True, False, True]))
    assert weights == pytest.approx([0.5, 0, -0.5], abs=1e-9)


def test_the_classifier_separates_a_rare_class():
    features = np.random.default_rng(0).normal(size=(600, 2))
    right = features[:, 0] - features[:, 1] > 2
    weights = learners.support_vector_machine(features, right)
    accepted = features @ weights[:-1] + weights[-1] > 0
    assert accepted[right].all()
    assert (accepted == right).mean() > 0.95


def test_the_threshold_has_the_best_f():
    scored = [(9.0, True), (7.0, False), (5.0, True), (3.0, False), (1.0, False)]
    assert learners.best_threshold(scored, errors=3) == (5.0, 2 / 3)


def test_a_threshold_cannot_part_equal_scores():
    scored = [(2.0, True), (1.0, True), *[(1.0, False)] * 5]
    assert learners.best_threshold(scored, errors=2) == (2.0, 2 / 3)


def test_with_nothing_right_nothing_is_accepted():
    assert learners.best_threshold([(4.0, False)], errors=1)[0] > 4


def test_tag_bigrams():
    model = TagBigrams(count_bigrams([["r", "v"], ["r", "v"]]))
    assert model.log_probability(["r", "v"]) == pytest.approx(3 * math.log10(3 / 6))
    assert model.normalized(["v", "r"]) == pytest.approx(math.log10(1 / 6))
