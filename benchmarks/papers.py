"""Prints the tables of docs/results.md that set each paper's system beside its published figure.

usage: python benchmarks/papers.py FOLDER [SYSTEM ...]

FOLDER holds the three unpacked SIGHAN releases. Every figure is one that `zhengzi eval` prints.
"""

import sys
from pathlib import Path

from zhengzi.corrector import Corrector, open_index
from zhengzi.evaluation import Tally
from zhengzi.evaluation.datasets import read_examples
from zhengzi.evaluation.run import evaluate
from zhengzi.papers.engine import PaperEngine
from zhengzi.papers.systems import SYSTEMS

#: Each test set's input and truth.
TESTS = {
    "2013, subtask 1": ("FinalTest_SubTask1.txt", "FinalTest_SubTask1_Truth.txt"),
    "2013, subtask 2": ("FinalTest_SubTask2.txt", "FinalTest_SubTask2_Truth.txt"),
    "2014": ("CLP14_CSC_TestInput.txt", "CLP14_CSC_TestTruth.txt"),
    "2015": ("SIGHAN15_CSC_TestInput.txt", "SIGHAN15_CSC_TestTruth.txt"),
}


def official_figures(test: str, tally: Tally) -> dict[str, float]:
    """Return the figures by which a bake-off ranked its entries."""
    table = tally.table()
    if test == "2013, subtask 1":
        return {
            "detection F": table["sentence"]["F1"],
            "location F": table["detection, strict"]["F1"],
            "false alarms": tally.false_positive_rate,
        }
    if test == "2013, subtask 2":
        return {
            "location accuracy": table["detection, strict"]["accuracy"],
            "correction accuracy": table["correction, strict"]["accuracy"],
            "correction F1": table["correction, bake-off"]["F1"],
        }
    return {
        "detection F1": table["detection, bake-off"]["F1"],
        "correction F1": table["correction, bake-off"]["F1"],
        "strict correction F1": table["correction, strict"]["F1"],
        "false-positive rate": tally.false_positive_rate,
    }


def find(folder: Path, name: str) -> Path:
    """Return the file of this name anywhere under the folder."""
    return next(folder.rglob(name), None) or sys.exit(f"{folder} has no {name}")


def main(folder: Path, names: list[str]) -> None:
    """Print a Markdown table for each test set."""
    index = open_index()
    correctors = {
        name: Corrector(index, engine=None if name == "zhengzi" else PaperEngine(name, index))
        for name in names or ["zhengzi", *SYSTEMS]
    }
    for test, (text, truth) in TESTS.items():
        examples = read_examples(find(folder, text), find(folder, truth))
        for number, (name, corrector) in enumerate(correctors.items()):
            row = official_figures(test, evaluate(corrector, examples, "text").tallies["suggest"])
            if number == 0:
                print(f"\n| {test} | {' | '.join(row)} |\n|---|{'---|' * len(row)}")
            figures = " | ".join(f"{value:.3f}" for value in row.values())
            print(f"| `{name}` | {figures} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
