"""Adapts a ranker to a site that has no labelled pairs, by mistyping the site's own queries.

How far a site's models can be trusted depends on the site: a narrow one is far more predictable
than the web. Practice on queries that its trial index has not seen shows how far.
"""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

from zhengzi.limits import MAX_LENGTH
from zhengzi.model import Model
from zhengzi.search.searcher import Searcher
from zhengzi.training.calibrate import fit_thresholds
from zhengzi.training.collect import Choices, collect
from zhengzi.training.fit import Progress, mistakes_in
from zhengzi.training.ranker import Schedule, fit_ranker
from zhengzi.training.samples import samples_of
from zhengzi.training.site import Row, trial_index
from zhengzi.training.synthetic import invent_pairs
from zhengzi.training.typist import Typist
from zhengzi_index.index import Index

#: One distinct query in five is kept from the trial index, up to this many. With fewer than the
#: least, the shipped ranker is left as it is.
_LEAST_QUERIES, _MOST_QUERIES = 1000, 6000
#: Gentle, so that what real mistakes taught is not forgotten.
_SCHEDULE = Schedule(epochs=3, cue_epochs=0, rate=0.001)
#: A log holds typos. A correction this sure is taken for one, and not counted as a false alarm.
_SURELY_A_TYPO = 0.95


def practise(
    model: Model,
    base: Index,
    log: Sequence[Row],
    terms: Sequence[str],
    scratch: Path,
    progress: Progress,
) -> Model | None:
    """Return the adapted model, or None if the log is too short to adapt to."""
    distinct = [text for text in dict(log) if 0 < len(text) <= MAX_LENGTH["query"]]
    unseen = distinct[:: max(5, len(distinct) // _MOST_QUERIES)]
    if len(unseen) < _LEAST_QUERIES:
        return None
    progress(f"Practising on {len(unseen):,} of the site's queries")
    withheld = set(unseen)
    index = trial_index(base, (row for row in log if row[0] not in withheld), terms, scratch)
    return adapt(model, index, unseen)


def adapt(model: Model, index: Index, unseen: list[str]) -> Model:
    """Fit on some of the queries that an index has not seen, and set thresholds on the others."""
    taught, checked = unseen[::2], unseen[1::2]
    mistyped = Typist(index, model.errors).mistype_some(taught, 1) + invent_pairs(
        taught, index.lexicon
    )
    samples = samples_of(zip(taught, taught, strict=True), "query", index)
    samples += mistakes_in(mistyped, "query", index)
    searcher = Searcher(index, index.store, model.errors, "query", site=True)
    choices = Choices.joined(collect(searcher, samples))
    model = dataclasses.replace(model, ranker=fit_ranker(choices, model.ranker, _SCHEDULE))
    thresholds = fit_thresholds(model, index, checked, "query", _SURELY_A_TYPO)
    return dataclasses.replace(model, thresholds=thresholds)
