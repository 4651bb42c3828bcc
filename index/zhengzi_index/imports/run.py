"""Making a new index from a base one plus count files, a language model, or both."""

import math
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from zhengzi_index.atomic import Draft, beside, locked, writing_index
from zhengzi_index.errors import InputError
from zhengzi_index.imports.counts import CHUNK_LINES, CountReader, estimate_corpus_chars
from zhengzi_index.imports.model import import_model
from zhengzi_index.imports.rows import count_files
from zhengzi_index.index import SITE_MODEL, Index
from zhengzi_index.manifest import Provenance, files_sha256
from zhengzi_index.stores.pages import CORPUS_CHARS
from zhengzi_index.stores.write import write_table

_TABLE = "imported"


def import_data(
    base: Index,
    out: Path,
    *,
    counts: Sequence[Path] = (),
    model: Path | None = None,
    corpus_chars: float | None = None,
    progress: Callable[[str], object] = lambda message: None,
    chunk_lines: int = CHUNK_LINES,
) -> None:
    """Write the new index at `out`. Called again after an interruption, it resumes the counts.

    `corpus_chars` is the size of the text that was counted; by default it is inferred.
    """
    if not counts and not model:
        raise InputError("There is nothing to import: give --counts, --model or both.")
    if corpus_chars is not None and not 1 <= corpus_chars < math.inf:
        raise InputError("--corpus-chars must be a number of characters, 1 or more.")
    files, work = count_files(counts), beside(out.resolve(), "import")
    with writing_index(out, progress) as draft:
        draft.copy_from(base.path)
        if model:
            progress(f"Reading {model}" + ", which replaces the site model" * bool(base.site_model))
            import_model(model, draft.path / SITE_MODEL, base)
            draft.sources.append(_provenance(f"language model {model.name}", [model]))
        if files:
            reader = CountReader(files, work, base.script.simplify)
            reader.read(progress, chunk_lines)
            _add_table(base, draft, reader, corpus_chars, progress)
            draft.sources.append(_provenance(f"n-gram counts, first in {files[0].name}", files))
    if files:
        # Only now is the work of no more use, and another import may be at it meanwhile.
        with locked(beside(out.resolve(), "lock"), progress):
            shutil.rmtree(work, ignore_errors=True)


def _add_table(
    base: Index,
    draft: Draft,
    reader: CountReader,
    corpus_chars: float | None,
    progress: Callable[[str], object],
) -> None:
    reading, totals = reader.reading, reader.tally.totals
    progress(f"Read {reading.used:,} rows; left out {reading.left_out:,} tagged or not Chinese")
    if reading.bad:
        progress(f"Skipped {reading.bad:,} unreadable rows, the first at {reading.first_bad}")
    if not reading.used:
        raise InputError("The count files hold no Chinese n-gram.")
    corpus_chars = corpus_chars or estimate_corpus_chars(totals(), base.store.tables)
    progress(f"Scaling the counts as those of {corpus_chars:.3g} characters of text")
    scale = CORPUS_CHARS / corpus_chars
    table = f"{_TABLE}{1 + sum(table.name.startswith(_TABLE) for table in base.store.tables)}"
    entries = write_table(draft.path, table, lambda: ((h, sums * scale) for h, sums in totals()))
    progress(f"Stored the counts of {entries:,} strings")


def _provenance(name: str, paths: Sequence[Path]) -> Provenance:
    return Provenance(name, "unknown", files_sha256(paths), "supplied by the user")
