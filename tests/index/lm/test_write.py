import gzip
import itertools
import random

import kenlm
import numpy as np
import pytest

from zhengzi_index.errors import InputError, SourceError
from zhengzi_index.lm.arpa import read_arpa
from zhengzi_index.lm.binary import read_vocabulary
from zhengzi_index.lm.write import write_kenlm

WORDS = ["天气", "预报", "a", "exactly8", "中华人民共和国", "x<unk>"]


def random_model(seed, order, markers=("<s>", "</s>"), contexts=True):
    """Map n-grams to weights. Some lack the shorter n-gram that they end with, as if pruned."""
    rng = random.Random(seed)
    words = ["<unk>", *markers, *WORDS]
    grams = [(word,) for word in words]
    for n in range(2, order + 1):
        starts = [g for g in grams if len(g) == n - 1]
        if not contexts:
            starts = list(itertools.product(words, repeat=n - 1))
        share = 0.8 if n == 2 else 0.4 / (n - 2) ** 2
        grams += [(*g, w) for g in starts for w in words[1:] if rng.random() < share]
    return {
        g: (-rng.randint(16, 48) / 8, rng.choice([0, 0, -0.25, 0.125]) if len(g) < order else 0)
        for g in grams
    }


def arpa_text(grams):
    orders = range(1, max(map(len, grams)) + 1)
    text = "\\data\\\n" + "".join(f"ngram {n}={sum(len(g) == n for g in grams)}\n" for n in orders)
    for n in orders:
        text += f"\n\\{n}-grams:\n"
        for gram, (probability, backoff) in grams.items():
            if len(gram) == n:
                text += f"{probability}\t{' '.join(gram)}" + (f"\t{backoff}\n" if backoff else "\n")
    return text + "\n\\end\\\n"


def convert(grams, folder):
    (folder / "model.arpa").write_text(arpa_text(grams))
    write_kenlm(read_arpa(folder / "model.arpa"), folder / "model.lm")
    return kenlm.Model(str(folder / "model.lm"))


def sentences():
    rng = random.Random(0)
    return [rng.choices([*WORDS, "unseen"], k=rng.randint(1, 8)) for _ in range(300)]


def backed_off(grams, gram):
    if gram in grams:
        return grams[gram][0]
    return grams.get(gram[:-1], (0, 0))[1] + backed_off(grams, gram[1:])


@pytest.mark.parametrize(("seed", "order"), [*itertools.product(range(3), [2, 3, 4])])
def test_scores_exactly_as_kenlm_scores_the_arpa_text(tmp_path, seed, order):
    binary = convert(random_model(seed, order), tmp_path)
    text = kenlm.Model(str(tmp_path / "model.arpa"))
    for words in sentences():
        sentence = " ".join(words)
        assert list(binary.full_scores(sentence)) == list(text.full_scores(sentence))


@pytest.mark.parametrize("order", [1, 3, 4])
def test_models_that_kenlm_refuses_as_text_follow_the_back_off_rule(tmp_path, order):
    grams = random_model(1, order, markers=(), contexts=False)
    model = convert(grams, tmp_path)
    for words in sentences():
        known = tuple(word if (word,) in grams else "<unk>" for word in words)
        expected = [backed_off(grams, known[: i + 1][-order:]) for i in range(len(known))]
        scores = model.full_scores(" ".join(words), bos=False, eos=False)
        assert [score for score, _, _ in scores] == expected


def test_states_merge_when_no_longer_ngram_can_follow(tmp_path):
    grams = {(word,): (-1, 0) for word in ["<unk>", "a", "b", "c"]} | {("a", "b"): (-0.5, 0)}
    model, empty = convert(grams, tmp_path), kenlm.State()
    model.NullContextWrite(empty)
    states = {word: kenlm.State() for word in "abc"}
    for word, state in states.items():
        model.BaseScore(empty, word, state)
    assert states["b"] == states["c"] != states["a"]


def test_vocabulary_comes_back_in_order(tmp_path):
    convert(random_model(0, 3), tmp_path)
    assert read_vocabulary(tmp_path / "model.lm") == ["<unk>", "<s>", "</s>", *WORDS]
    with pytest.raises(SourceError, match="not a KenLM binary"):
        read_vocabulary(tmp_path / "model.arpa")


def test_reads_gzip_and_supplies_a_missing_unknown_word(tmp_path):
    text = arpa_text({("天",): (-1, -0.5), ("气",): (-2, 0), ("天", "气"): (-0.25, 0)})
    (tmp_path / "m").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    model = read_arpa(tmp_path / "m")
    assert model.vocabulary == ["<unk>", "天", "气"]
    assert model.levels[0].probability.tolist() == [-100, -1, -2]
    assert np.array_equal(model.levels[1].words, [[1, 2]])


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda text: b"hello", "nor an ARPA file"),
        (lambda text: text[:-7], "cut short"),
        (lambda text: gzip.compress(text)[:-20], "Cannot read"),
        (lambda text: text.replace(b"-1\t", b"x\t"), "line 6: expected a probability"),
        (lambda text: text.replace(b"1=2", b"1=1"), "counts in the header"),
        (lambda text: text.replace(b" a\n", b" b\n"), "not among the 1-grams"),
        (lambda text: text.decode().encode("gbk"), "not UTF-8"),
        (lambda text: text.replace(b"-1\t", b"nan\t"), "not a number"),
    ],
)
def test_bad_arpa_text_is_explained(tmp_path, harm, cause):
    text = arpa_text({("天",): (-1, 0), ("a",): (-2, 0), ("天", "a"): (-0.25, 0)})
    (tmp_path / "m").write_bytes(harm(text.encode()))
    with pytest.raises(InputError, match=cause):
        write_kenlm(read_arpa(tmp_path / "m"), tmp_path / "m.lm")
