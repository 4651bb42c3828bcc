"""Runs a corrector over labelled text and gathers every figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tqdm import tqdm

from zhengzi.corrector import Corrector
from zhengzi.engine import Engine, Passage, Reading, Thresholds
from zhengzi.evaluation.calibration import Point, Tenth, calibration, sweep
from zhengzi.evaluation.datasets import UNKNOWN
from zhengzi.evaluation.kinds import Share, breakdown
from zhengzi.evaluation.metrics import Example, Tally, answers_by_level
from zhengzi.limits import check_query
from zhengzi.results import Profile, Result
from zhengzi_index.errors import InputError

#: Where a sweep ends. Below this nearly every suggestion is wrong.
_LOWEST_CONFIDENCE = 0.02
#: Rows between updates of the progress bar.
_BATCH = 100


@dataclass(frozen=True)
class Report:
    """One system's figures on one set of examples."""

    tallies: dict[str, Tally]  # by level: suggest, rewrite
    tenths: list[Tenth]
    kinds: list[Share]
    curve: list[Point]
    #: False where the truth gives only places, so that no correction can be judged.
    corrections_known: bool

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form, without the curve."""
        return {
            "levels": {
                level: describe(tally, self.corrections_known)
                for level, tally in self.tallies.items()
            },
            "calibration": [tenth._asdict() for tenth in self.tenths],
            "kinds": [share._asdict() for share in self.kinds],
        }


def describe(tally: Tally, corrections_known: bool) -> dict[str, Any]:
    """Return a tally's counts and figures, less those that its truth cannot support."""
    table = tally.table().items()
    figures = {name: row for name, row in table if corrections_known or "correction" not in name}
    return {"counts": tally._asdict(), "figures": figures}


def evaluate(
    corrector: Corrector, examples: Sequence[Example], profile: Profile, *, swept: bool = False
) -> Report:
    """Correct every example. `swept` extends calibration and curve below the usual threshold."""
    for number, example in enumerate(examples, 1):
        try:
            check_query(example.typed, profile)
        except InputError as error:
            raise InputError(f"row {number}: {error}") from error
    results = offered = _correct(corrector, examples, profile)
    if swept and corrector.engine.thresholds(profile).suggest > _LOWEST_CONFIDENCE:
        lenient = Corrector(
            corrector.index,
            store=corrector.store,
            engine=_Lenient(corrector.engine),
        )
        offered = _correct(lenient, examples, profile)
    answers = answers_by_level(results)
    known = not any(UNKNOWN in example.errors.values() for example in examples)
    return Report(
        tallies={level: Tally.of_answers(examples, texts) for level, texts in answers.items()},
        tenths=calibration(examples, offered) if known else [],
        kinds=breakdown(examples, answers["suggest"], corrector.store),
        curve=sweep(examples, offered),
        corrections_known=known,
    )


def _correct(corrector: Corrector, examples: Sequence[Example], profile: Profile) -> list[Result]:
    results: list[Result] = []
    with tqdm(total=len(examples), unit="row", disable=None, leave=False) as progress:
        for start in range(0, len(examples), _BATCH):
            texts = [example.typed for example in examples[start : start + _BATCH]]
            results += corrector.correct_batch(texts, profile=profile)
            progress.update(len(texts))
    return results


class _Lenient:
    """An engine that suggests what it would otherwise keep to itself."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def read(
        self, passages: Sequence[Passage], profile: Profile, explain: bool
    ) -> list[list[Reading]]:
        return self._engine.read(passages, profile, explain)

    def thresholds(self, profile: Profile) -> Thresholds:
        return self._engine.thresholds(profile)._replace(suggest=_LOWEST_CONFIDENCE)
