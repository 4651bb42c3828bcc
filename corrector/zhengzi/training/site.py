"""Makes indexes that know a site's text."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from zhengzi.text import fold
from zhengzi.training.samples import Pair, fold_of
from zhengzi_index.atomic import writing_index
from zhengzi_index.build.site import write_site
from zhengzi_index.index import Index
from zhengzi_index.site.mine import Mined, Progress, mine

Log = Iterable[tuple[str, float]]


def mine_site(
    base: Index, log: Log, terms: Iterable[str], progress: Progress = lambda *_: None
) -> Mined:
    """Mine text as people typed it."""
    simplify = base.script.simplify
    rows = ((simplify(fold(text)), count) for text, count in log)
    return mine(base, rows, (simplify(fold(term)) for term in terms), progress)


def meant_texts(pairs: Iterable[Pair]) -> list[tuple[str, float]]:
    """Return the meant side of pairs as a log."""
    return [(meant, 1.0) for meant in dict.fromkeys(meant for _, meant in pairs)]


class TrialIndexes:
    """Site indexes for fitting a ranker. Each leaves out the pairs that it will be asked about,
    for a site's models know its past queries and not the next one."""

    def __init__(
        self,
        base: Index,
        pairs: Sequence[Pair],
        scratch: Path,
        log: Sequence[tuple[str, float]] = (),
        terms: Sequence[str] = (),
    ) -> None:
        self._base, self._pairs, self._log, self._terms = base, pairs, log, terms
        self._scratch = scratch

    def without(self, fold_number: int | None) -> Index:
        """Return an index of all but one fold. It replaces the last one on disk."""
        known = meant_texts(pair for pair in self._pairs if fold_of(pair[1]) != fold_number)
        mined = mine_site(self._base, [*self._log, *known], self._terms)
        with writing_index(self._scratch / "trial") as draft:
            write_site(draft, self._base, mined)
        return Index.open(self._scratch / "trial")
