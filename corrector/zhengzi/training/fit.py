"""Fits a model, stage by stage."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from zhengzi.evaluation import search_form
from zhengzi.limits import MAX_LENGTH
from zhengzi.model import ErrorModel, Model
from zhengzi.results import Profile
from zhengzi.search.searcher import Searcher
from zhengzi.training.collect import Choices, collect
from zhengzi.training.errors import count_confusions, fit_error_network
from zhengzi.training.ranker import fit_ranker
from zhengzi.training.samples import FOLDS, Pair, Sample, samples_of
from zhengzi.training.synthetic import invent_pairs
from zhengzi.training.typist import Typist
from zhengzi_index.index import Index

Progress = Callable[[str], object]

#: Confusions that an earlier model counted weigh this much beside those of the new pairs.
_EARLIER_COUNTS = 0.4


@dataclass(frozen=True)
class Course:
    """What a model is fitted on.

    `index_for` gives the index that a fold is searched with. Where the site's models were made
    from the same pairs, it must leave that fold's text out. `start` is a model to go on from.
    """

    pairs: Sequence[Pair]
    profile: Profile
    index: Index
    index_for: Callable[[int], Index] | None = None
    start: Model | None = None
    #: The share of meant texts that are also mistyped on purpose. Real queries seldom have
    #: several mistakes, and a ranker that has not met them stops after the first.
    mistyped_share: float = 0.25


def usable(pairs: Iterable[Pair], profile: Profile) -> list[Pair]:
    """Return the pairs within the length limit, with meant texts added until half are correct.

    Lists of mistakes alone would teach that everything is wrong.
    """
    kept = [pair for pair in pairs if max(map(len, pair)) <= MAX_LENGTH[profile]]
    wrong = [meant for typed, meant in kept if search_form(typed) != search_form(meant)]
    lacking = 2 * len(wrong) - len(kept)
    return kept + [(meant, meant) for meant in wrong[: lacking if lacking > len(kept) / 10 else 0]]


def gather_choices(course: Course, progress: Progress) -> tuple[ErrorModel, Choices]:
    """Fit the error model, and search each fold with what the other folds know."""
    index, start = course.index, course.start
    samples = _distinct(samples_of(course.pairs, course.profile, index))
    prior = start.errors.counts if start else None
    progress("Fitting the error model")
    counts = [
        count_confusions((s for s in samples if s.fold != fold), prior, _EARLIER_COUNTS)
        for fold in range(FOLDS)
    ]
    network = fit_error_network(index, samples, counts, start.errors.network if start else None)
    errors = ErrorModel(count_confusions(samples, prior, _EARLIER_COUNTS), network)

    texts = [meant for _, meant in course.pairs]
    invented = invent_pairs(texts, index.lexicon)
    mistyped = Typist(index, errors).mistype_some(texts, course.mistyped_share)
    samples += [
        s._replace(invented=True)
        for s in samples_of(mistyped, course.profile, index)
        if s.passage.text != s.meant
    ]
    samples += [s for s in samples_of(invented, course.profile, index) if s.passage.text != s.meant]
    parts = []
    for fold in range(FOLDS):
        progress(f"Searching fold {fold + 1} of {FOLDS}")
        own = course.index_for(fold) if course.index_for else index
        held_out = ErrorModel(counts[fold], network)
        searcher = Searcher(own, own.store, held_out, course.profile, own is not index)
        parts += collect(searcher, [sample for sample in samples if sample.fold == fold])
    return errors, Choices.joined(parts)


def fit_model(course: Course, progress: Progress) -> Model:
    """Return a model that is not yet calibrated."""
    errors, choices = gather_choices(course, progress)
    progress(f"Fitting the ranker to {len(choices.right):,} candidates")
    ranker = fit_ranker(choices, course.start.ranker if course.start else None)
    return Model(errors, ranker, course.index_for is not None)


def _distinct(samples: list[Sample]) -> list[Sample]:
    """Drop repeats. In two folds, a passage would be described by counts that include it."""
    return list({(sample.passage.typed, sample.meant): sample for sample in samples}.values())
