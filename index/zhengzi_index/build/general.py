"""Joins the language models and word lists into the lexicon and its counts."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from zhengzi_index.build.counts import Shares, estimate_counts
from zhengzi_index.build.graph import GraphData, Vocabulary
from zhengzi_index.build.lanes import Floats, Lane, interpolate, lane_of, stationary, unigram_lane
from zhengzi_index.build.script import COMMON_BLOCK
from zhengzi_index.build.word_lists import name_characters
from zhengzi_index.layout import ABSENT, EDGE, LIBIME, MAX_WORD, OPEN_GRAM, UNKNOWN
from zhengzi_index.ngrams import NgramModel
from zhengzi_index.script import Script
from zhengzi_index.stores.write import write_counts

#: The weights of the two lanes and of the word lists, in the mixed lane and the counts.
_LIBIME, _OPEN_GRAM, _LISTS = 0.48, 0.27, 0.25
#: log10 probabilities for a source that lacks them: of a character, any Latin word, and an edge.
_RARE_CHAR, _UNKNOWN_WORD, _EDGE = -8.5, -6.3, -1.5

_CHINESE_WORD = re.compile(f"[〇㐀-鿿]{{1,{MAX_WORD}}}")


def join_sources(
    libime: NgramModel,
    open_gram: Sequence[NgramModel],
    older: Sequence[Mapping[str, float]],
    recent: Mapping[str, float],
    tags: Mapping[str, str],
    script: Script,
) -> GraphData:
    """Return the word graph of the Simplified words in any source.

    The `recent` word list weighs as much as the `older` ones together.
    """
    traditional = frozenset(script.forms()[0])
    modelled = (model.vocabulary for model in (libime, *open_gram))
    words = {*COMMON_BLOCK}.union(*modelled, *older, recent)
    vocabulary = Vocabulary(
        word for word in words if _CHINESE_WORD.fullmatch(word) and traditional.isdisjoint(word)
    )
    columns = [vocabulary.column(counts, 0) for counts in (*older, recent)]
    *then, now = (column / column.sum() for column in columns)
    shares = (np.mean(then, axis=0) + now) / 2
    listed = np.log10(np.maximum(shares, 10**ABSENT)).astype(np.float32)

    first = lane_of(libime, vocabulary.numbers)
    second = interpolate([(lane_of(m, vocabulary.numbers), 1 / len(open_gram)) for m in open_gram])
    third = unigram_lane(listed.copy())
    # libime's model has no sentence markers, so a passage starts with any word by its frequency.
    opening = np.flatnonzero(first.unigram > ABSENT)
    first = first.with_pairs(vocabulary.numbers[EDGE] << 32 | opening, stationary(first)[opening])
    for lane in (first, second, third):
        _fill_gaps(lane.unigram, vocabulary)
    mixed = interpolate([(first, _LIBIME), (second, _OPEN_GRAM), (third, _LISTS)])
    site = unigram_lane(np.zeros_like(listed))
    return GraphData(vocabulary, [mixed, first, second, site], listed, tags, name_characters(tags))


def write_general_counts(folder: Path, data: GraphData, libime: NgramModel) -> None:
    """Write the counts that the models imply."""
    first, second = data.lanes[LIBIME], data.lanes[OPEN_GRAM]
    in_first = _LIBIME * 10.0 ** _frequencies(data)
    in_second = _OPEN_GRAM * 10.0**second.unigram
    share = in_first + in_second + _LISTS * 10.0**data.listed
    ngrams: list[Shares] = [(np.arange(len(share))[:, None], share)]
    ngrams += [_pair_shares(first, in_first), _pair_shares(second, in_second)]

    numbers = data.vocabulary.numbers
    renumber = np.array([numbers.get(word, numbers[UNKNOWN]) for word in libime.vocabulary])
    triples = renumber[libime.levels[2].words]
    chance = first.score(triples[:, 0] << 32 | triples[:, 1]) + libime.levels[2].probability
    ngrams.append((triples, in_first[triples[:, 0]] * 10.0**chance))
    write_counts(folder, *estimate_counts(data.vocabulary, ngrams))


def _frequencies(data: GraphData) -> Floats:
    """Return libime's word frequencies, which its lane holds as what follows an edge."""
    words = np.arange(len(data.listed))
    return data.lanes[LIBIME].score(data.vocabulary.numbers[EDGE] << 32 | words)


def _pair_shares(lane: Lane, share: Floats) -> Shares:
    pairs = np.column_stack([lane.pairs >> 32, lane.pairs & 0xFFFFFFFF])
    return pairs, share[pairs[:, 0]].astype(float) * 10.0**lane.bigram


def _fill_gaps(unigram: Floats, vocabulary: Vocabulary) -> None:
    """Let a lane spell any text."""
    single = vocabulary.lengths == 1
    unigram[single] = np.maximum(unigram[single], _RARE_CHAR)
    unigram[vocabulary.numbers[UNKNOWN]] = _UNKNOWN_WORD
    unigram[vocabulary.numbers[EDGE]] = _EDGE
