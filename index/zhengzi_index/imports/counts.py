"""Summing count files on disk, with checkpoints, and bringing the sums to the index's scale."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from zhengzi_index.atomic import flush_to_disk
from zhengzi_index.counting import Totals
from zhengzi_index.errors import InputError
from zhengzi_index.imports.rows import Ngrams, parse_row
from zhengzi_index.lines import read_lines
from zhengzi_index.stores.pages import CORPUS_CHARS, Table, counts_of_hashes
from zhengzi_index.stores.tally import Tally

#: Raised when the working folder's contents change meaning, so that older work is started again.
_WORK_FORMAT = 1
#: Lines between checkpoints: a few seconds of work, and about 500 MB.
CHUNK_LINES = 1_000_000
#: A file is refused if most of its first lines, up to this many, cannot be read.
_TRIAL_LINES = 1000
#: The scale is found in steps of 2^(1/32), between 2^-64 and 2^64.
_STEPS, _DOUBLINGS = 32, 64


@dataclass
class Reading:
    """How far reading has got, and what it has met."""

    file: int = 0
    line: int = 0
    used: int = 0
    left_out: int = 0  # well-formed, but tagged or not all Chinese
    bad: int = 0
    first_bad: str = ""


class CountReader:
    """Reads files into a `Tally` in `work`, from where a run on the same files stopped."""

    def __init__(self, files: Sequence[Path], work: Path, simplify: Callable[[str], str]) -> None:
        self._files, self._state_file = files, work / "state.json"
        self._ngrams = Ngrams(simplify)
        stamps = [[str(file), file.stat().st_size, file.stat().st_mtime_ns] for file in files]
        self._inputs = [_WORK_FORMAT, stamps]
        try:
            state = json.loads(self._state_file.read_bytes())
            if state["inputs"] != self._inputs:
                raise ValueError("the work is of other files")
            self.reading, self.tally = Reading(**state["reading"]), Tally(work, state["tally"])
        except (OSError, ValueError, KeyError, TypeError):
            self._state_file.unlink(missing_ok=True)
            self.reading, self.tally = Reading(), Tally(work)

    def read(self, progress: Callable[[str], object], chunk_lines: int = CHUNK_LINES) -> None:
        """Read the rest."""
        reading, waiting = self.reading, 0
        if reading.file or reading.line:
            progress(f"Resuming after {reading.used + reading.left_out + reading.bad:,} rows")
        for path in self._files[reading.file :]:
            lines = islice(read_lines(path), reading.line, None)
            while taken := self._read_some(path, islice(lines, chunk_lines - waiting)):
                waiting += taken
                if waiting == chunk_lines:
                    self._checkpoint()
                    waiting = 0
                    place = f"File {reading.file + 1} of {len(self._files)}"
                    progress(f"{place}: {reading.line:,} lines of {path.name}")
            reading.file, reading.line = reading.file + 1, 0
        self._checkpoint()

    def _read_some(self, path: Path, lines: Iterable[bytes]) -> int:
        reading, add = self.reading, self._ngrams.add
        began = number = reading.line
        bad, first_bad = 0, 0
        for number, line in enumerate(lines, began + 1):
            try:
                if add(*parse_row(line)):
                    reading.used += 1
                else:
                    reading.left_out += 1
            except ValueError:
                if line.strip():
                    bad, first_bad = bad + 1, first_bad or number
                    if number <= _TRIAL_LINES < 2 * bad:
                        break
        if began == 0 and 2 * bad > number:
            raise InputError(
                f"{path}, line {first_bad}: not an n-gram count in UTF-8. A row is words, a tab "
                "and a count (Web 1T), or words and tab-separated years (Books)."
            )
        if bad and not reading.bad:
            reading.first_bad = f"{path}, line {first_bad}"
        reading.line, reading.bad = number, reading.bad + bad
        return number - began

    def _checkpoint(self) -> None:
        self.tally.add(*self._ngrams.take_strings())
        sizes, draft = self.tally.checkpoint(), self._state_file.with_suffix(".new")
        state = {"inputs": self._inputs, "reading": asdict(self.reading), "tally": sizes}
        draft.write_text(json.dumps(state))
        flush_to_disk(draft)
        draft.replace(self._state_file)


def estimate_corpus_chars(totals: Iterable[Totals], known: Sequence[Table]) -> float:
    """Infer a corpus's size from the strings that the index counts too.

    This is the median ratio of the two counts, weighted by the imported one. Unlike a total, it
    holds when only some orders or some files of a release are given.
    """
    bins = 2 * _DOUBLINGS * _STEPS
    weights = np.zeros(bins)
    for hashes, sums in totals:
        counts = counts_of_hashes(known, hashes)
        shared = (counts > 0) & (sums > 0)
        steps = np.rint((np.log2(sums[shared] / counts[shared]) + _DOUBLINGS) * _STEPS)
        weights += np.bincount(steps.clip(0, bins - 1).astype(np.intp), sums[shared], bins)
    if not weights.any():
        raise InputError(
            "The index knows none of these n-grams, so their scale cannot be inferred. "
            "Give --corpus-chars, the number of characters in the text that was counted."
        )
    median = int(np.searchsorted(np.cumsum(weights), weights.sum() / 2))
    return float(CORPUS_CHARS * 2 ** (median / _STEPS - _DOUBLINGS))
