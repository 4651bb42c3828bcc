"""The library's speed on one core, and how its cost grows.

    python -m benchmarks.library QUERIES [--peer COMMAND]

QUERIES holds real, distinct queries, one a line or first in a row of tab-separated pairs. COMMAND
runs another corrector on them and prints "N queries per CPU-second".
"""

import argparse
import random
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.small_index import write_small_index
from zhengzi import Corrector
from zhengzi.limits import MAX_LENGTH

LONGEST = MAX_LENGTH["query"]


def seconds(call):
    began = time.process_time()
    call()
    return time.process_time() - began


def rate(corrector, queries, batch):
    batches = [queries[at : at + batch] for at in range(0, len(queries), batch)]
    return len(queries) / seconds(lambda: [corrector.correct_batch(one) for one in batches])


def fresh(index=None):
    """Return a corrector that has loaded its model, and has no list or word cached."""
    corrector = Corrector(index)
    corrector.correct("天气雨报")
    return corrector


def hard_inputs(queries):
    """Return inputs of the greatest length, of the kinds that make the most work."""
    chance = random.Random(0)
    text = "".join(queries)

    def drawn(pieces, between=""):
        return between.join(chance.choices(pieces, k=LONGEST))[:LONGEST]

    syllables = ["shi", "yi", "zhi", "ji", "xian", "li", "an", "yu"]
    return {
        "queries run together": text[:LONGEST],
        "common characters at random": drawn(re.findall("[一-龥]", text)),
        "any characters at random": drawn([chr(code) for code in range(0x4E00, 0x9FA5)]),
        "one character": "是" * LONGEST,
        "typos": drawn(["天气雨报", "冲电器", "因该", "平果"]),
        "short clauses": drawn(re.findall("[一-龥]", text), "，"),
        "pinyin with spaces": drawn(syllables, " "),
        "pinyin among characters": drawn([f"{a}{b}的" for a in syllables for b in syllables]),
        "long pinyin": drawn(["".join(chance.choices(syllables, k=11)) for _ in range(20)], "，"),
        "misspelt English": drawn(
            ["".join(chance.choices("etaoinshr", k=9)) for _ in range(100)], " "
        ),
        "letters": drawn("abcdefghij"),
        "radicals": drawn([chr(code) for code in range(0x2F00, 0x2FD5)]),
    }


def start_up():
    command = [sys.executable, "-m", "zhengzi_service", "correct", "天气雨报"]
    times = []
    for _ in range(5):
        began = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("queries", type=Path)
    parser.add_argument("--peer", metavar="COMMAND")
    args = parser.parse_args()
    lines = args.queries.read_text("utf-8").splitlines()
    queries = list(dict.fromkeys(line.split("\t")[0] for line in lines))

    rates = []
    for _ in range(3):
        corrector = fresh()
        before = corrector.stage_seconds
        rates.append(rate(corrector, queries, 256))
    first = statistics.median(rates)
    print(f"{len(queries):,} distinct queries, in queries per CPU-second")
    print(f"  first pass, batches of 256   {first:,.0f}")
    total = len(queries) / rates[-1]
    stages = {name: spent - before[name] for name, spent in corrector.stage_seconds.items()}
    stages["other"] = total - sum(stages.values())
    print("    µs a query:", *(f"{k} {1e6 * v / len(queries):.0f}" for k, v in stages.items()))
    print(f"  first pass, one at a time    {rate(fresh(), queries, 1):,.0f}")
    for batch in (1, 100, 1000):
        print(f"  lists cached, batches of {batch:<5}{rate(corrector, queries, batch):,.0f}")
    if args.peer:
        printed = subprocess.check_output(shlex.split(args.peer), text=True)
        theirs = float(re.search(r"([\d.]+) queries per CPU-second", printed).group(1))
        print(f"  the peer {theirs:,.0f}, so zhengzi is {first / theirs:.0f} times as fast")
    with tempfile.TemporaryDirectory() as scratch:
        smaller = fresh(write_small_index(corrector.index, Path(scratch) / "index"))
        words = len(corrector.index.lexicon) / len(smaller.index.lexicon)
        cost = rate(smaller, queries, 256) / first
        print(f"  {words:.1f} times the words: {cost:.2f} times the cost")

    text = "".join(queries)
    costs = []
    for length in (LONGEST // 100, LONGEST // 10, LONGEST):
        pieces = [text[at : at + length] for at in range(0, min(len(text), 20_000), length)]
        costs.append(f"{length}: {1e6 / rate(corrector, pieces, 1) / length:.0f}")
    print("µs a character, by query length:", ", ".join(costs))
    print(f"ms for {LONGEST} characters")
    for name, query in hard_inputs(queries).items():
        print(f"  {name:29}{1000 * seconds(lambda query=query: corrector.correct(query)):.0f}")
    print(f"`zhengzi correct 天气雨报`: {start_up():.2f} s")


if __name__ == "__main__":
    main()
