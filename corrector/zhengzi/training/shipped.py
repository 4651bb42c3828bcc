"""`zhengzi train`: the models that ship in `zhengzi/data`."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from zhengzi.model import Model, shipped_model
from zhengzi.papers import fitting
from zhengzi.results import Profile
from zhengzi.tables import read_log, read_pairs
from zhengzi.training.calibrate import LEAST_PAIRS, calibrate, report
from zhengzi.training.fit import Course, Progress, fit_model, usable
from zhengzi.training.samples import Pair, hold_back
from zhengzi.training.site import Row, meant_texts, trial_index
from zhengzi_index.build.default import timed_progress
from zhengzi_index.errors import InputError
from zhengzi_index.index import Index

#: The site model must suit large sites and small, so these folds are searched without the log.
_FOLDS_WITHOUT_LOG = (3, 4)


def train(
    index: Index,
    pair_files: Sequence[str],
    log_files: Sequence[str],
    text_files: Sequence[str],
    out: Path,
) -> Iterator[str]:
    """Write the models that the files allow, and yield their figures on held-back pairs."""
    pairs = [pair for name in pair_files for pair in read_pairs(name)]
    log: list[Row] = [row for name in log_files for row in read_log(name)]
    sentences = [pair for name in text_files for pair in read_pairs(name)]
    for files, rows in ((pair_files, pairs), (text_files, sentences)):
        if files and len(rows) < LEAST_PAIRS:
            raise InputError(f"training needs {LEAST_PAIRS:,} pairs, and there are {len(rows):,}")
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {out}: {error.strerror}") from None
    progress = timed_progress()

    def finish(name: str, model: Model, on: Index, held: list[Pair], profile: Profile) -> str:
        model = calibrate(model, on, held, profile)
        model.save(out / f"{name}.npz")
        return f"{name}.npz on {len(held):,} held-back pairs: {report(model, on, held, profile)}"

    query = None
    if pairs:
        taught, held = (usable(part, "query") for part in hold_back(pairs))
        query = fit_model(Course(taught, "query", index), progress)
        yield finish("query", query, index, held, "query")
        if log:
            with tempfile.TemporaryDirectory(prefix="zhengzi-") as scratch:
                yield finish(
                    "query-site",
                    *_fit_site(index, taught, log, Path(scratch), progress),
                    held,
                    "query",
                )
    if sentences:
        fitting.fit(index, sentences, out)
        taught, held = (usable(part, "text") for part in hold_back(sentences))
        course = Course(taught, "text", index, start=query or shipped_model("query"))
        yield finish("text", fit_model(course, progress), index, held, "text")


def _fit_site(
    index: Index, pairs: list[Pair], log: list[Row], scratch: Path, progress: Progress
) -> tuple[Model, Index]:
    def index_for(fold: int | None) -> Index:
        rows = meant_texts(pairs, fold) + ([] if fold in _FOLDS_WITHOUT_LOG else log)
        return trial_index(index, rows, (), scratch)

    return fit_model(Course(pairs, "query", index, index_for), progress), index_for(None)
