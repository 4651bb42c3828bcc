"""What imported counts cost: time to import and publish, Redis memory, and look-up time.

    python -m benchmarks.counts --ngrams 20000000 --nodes 1 3

N-grams of 1 to 5 words are drawn from the lexicon, written in the Web 1T layout, imported, and
published to Valkey servers on loopback: one alone, or several as a Cluster.
"""

import argparse
import contextlib
import gzip
import resource
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tests.index import valkey
from zhengzi_index.build.default import ensure_index
from zhengzi_index.imports.run import import_data
from zhengzi_index.index import Index
from zhengzi_index.keys import ngram_keys
from zhengzi_index.store import Store
from zhengzi_index.stores.publish import publish
from zhengzi_index.stores.redis_store import CACHE_BYTES, RedisStore

KEYS_PER_QUERY = 200
#: The share of each order. Most of a release's rows are of the higher ones.
ORDERS = {1: 0.002, 2: 0.098, 3: 0.3, 4: 0.3, 5: 0.3}
CHUNK = 100_000


def generate(index: Index, path: Path, size: int) -> NDArray[np.uint64]:
    """Write seeded n-grams, nearly all distinct, and return the keys of a sample."""
    rng, lexicon = np.random.default_rng(0), index.lexicon
    words = np.array(sorted(lexicon.words(), key=lexicon.log_probability)[-100_000:], object)
    sample: list[str] = []
    with gzip.open(path, "wt", compresslevel=1, encoding="utf-8") as file:
        for order, share in ORDERS.items():
            for left in range(round(size * share), 0, -CHUNK):
                rows = words[rng.integers(0, len(words), (min(left, CHUNK), order))].tolist()
                counts = (40 / rng.random(len(rows))).astype(np.int64).tolist()
                file.write(
                    "".join(f"{' '.join(r)}\t{n}\n" for r, n in zip(rows, counts, strict=True))
                )
                sample += ["".join(row) for row in rows[::50]]
    return ngram_keys(sample)


def time_lookups(name: str, store: Store, present: NDArray[np.uint64], queries: int) -> None:
    """Print the median time for a query's keys, half of them absent, none favouring a cache."""
    rng, figures = np.random.default_rng(1), []
    for batch in (1, 64):
        seconds = []
        for _ in range(max(queries // batch, 9)):
            keys = rng.choice(present, batch * KEYS_PER_QUERY)
            keys[::2] = rng.integers(0, 2**63, len(keys) // 2)
            began = time.perf_counter()
            counts = store.counts(keys)
            seconds.append((time.perf_counter() - began) / batch)
            if not counts[1::2].all():
                raise SystemExit(f"{name} lost a count")
        figures.append(f"{1e6 * np.median(seconds):,.0f} µs a query in batches of {batch}")
    print(f"  {name}: {', '.join(figures)}", flush=True)


@contextlib.contextmanager
def servers(folder: Path, size: int) -> Iterator[tuple[Any, list[Any]]]:
    """Yield a client, and one for each node."""
    if size == 1:
        with valkey.server(folder) as client:
            yield client, [client]
    else:
        with valkey.cluster(Path(tempfile.mkdtemp(dir=folder)), size) as started:
            yield started


def published_bytes(client: Any, nodes: list[Any], index: Index) -> list[int]:
    """Publish an index to empty servers, and return how much each one grew."""
    for node in nodes:
        node.execute_command("FLUSHALL", "SYNC")  # By default Valkey frees memory later.
    before = [node.info("memory")["used_memory"] for node in nodes]
    publish(client, index.path)
    return [node.info("memory")["used_memory"] - b for node, b in zip(nodes, before, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ngrams", type=int, default=20_000_000)
    parser.add_argument("--nodes", type=int, nargs="+", default=[1, 3])
    args = parser.parse_args()
    base = Index.open(ensure_index())
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        present = generate(base, folder / "ngrams.gz", args.ngrams)
        began = time.process_time()
        import_data(base, folder / "index", counts=[folder / "ngrams.gz"], corpus_chars=1e11)
        index = Index.open(folder / "index")
        entries = [sum(table.entries for table in i.store.tables) for i in (base, index)]
        print(
            f"Imported {args.ngrams:,} n-grams as {entries[1] - entries[0]:,} strings in "
            f"{time.process_time() - began:.0f} CPU seconds, with a peak resident size of "
            f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10:,} MB (on Linux)"
        )
        time_lookups("files", index.store, present, 20_000)
        for size in args.nodes:
            with servers(folder, size) as (client, nodes):
                default = sum(published_bytes(client, nodes, base))
                began = time.perf_counter()
                grown = published_bytes(client, nodes, index)
                print(
                    f"{size} node(s): published in {time.perf_counter() - began:.1f} s; MB a node "
                    f"{[n >> 20 for n in grown]}, of which the default index {default >> 20}; "
                    f"{(sum(grown) - default) / args.ngrams:.1f} bytes an imported n-gram"
                )
                for name, room in {
                    "no": 0,
                    "default": CACHE_BYTES,
                    "whole": 2 * sum(grown),
                }.items():
                    store = RedisStore(client, index.path, cache_bytes=room)
                    store.warm()
                    time_lookups(f"Redis, {name} cache", store, present, 300)


if __name__ == "__main__":
    main()
