"""The service's speed and memory, on real, distinct queries with the result cache off.

    python -m benchmarks.service $DATA/qspell/dev.tsv $DATA/multicpr/*.txt
    python -m benchmarks.service FILES --only memory --memory-queries 1000000

The first file is used for throughput and latency, and all of them for bulk work. Memory is read
from Linux's /proc, and the cached rate needs `wrk`.
"""

import argparse
import itertools
import os
import re
import shutil
import signal
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import quote

from benchmarks.load import closed_loop, open_loop
from tests.servers import ZHENGZI, Lab, Service, children_of, eventually
from zhengzi import Corrector
from zhengzi_index.ready import ready_index

BATCH = 10_000
ROUNDS = 3
RATE, BUSY_RATE = 500, 1500
#: Enough for a job to outlast the searches beside it.
JOB_ROWS = 200_000
EMPTY_SERVER = """
import sys, uvloop
from aiohttp import web
async def empty(request):
    return web.Response()
app = web.Application()
app.router.add_get("/", empty)
loop = uvloop.new_event_loop()
web.run_app(app, host="127.0.0.1", port=int(sys.argv[-1]), access_log=None, loop=loop)
"""


def read_queries(files: list[Path]) -> list[str]:
    """Return the distinct first cells of the files' lines."""
    lines = (line for path in files for line in path.read_text("utf-8").splitlines())
    return list(dict.fromkeys(query for line in lines if (query := line.split("\t")[0].strip())))


def seconds(action: Callable[[], object]) -> float:
    """Return how long something takes, by the clock."""
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def serve(lab: Lab, workers: int, *flags: str) -> Service:
    """Start `zhengzi serve` with its usual deadline."""
    service: Service = lab.start(Service, *ZHENGZI, "serve", "--workers", workers, *flags)
    service.wait_ready(workers)
    return service


def send_batches(service: Service, queries: list[str]) -> None:
    """Have every query answered through /v1/batch."""
    for at in range(0, len(queries), BATCH):
        answer = service.post("/v1/batch", {"queries": queries[at : at + BATCH]})
        if answer.status != 200:
            raise SystemExit(f"a batch failed: {answer.body!r}")


def start_job(service: Service, queries: list[str]) -> str:
    """Upload a job, and return its path."""
    body = "\n".join(queries).encode()
    return f"/v1/jobs/{service.post('/v1/jobs?format=text&header=false', body).json['id']}"


def run_job(service: Service, queries: list[str]) -> None:
    """Upload a job, wait for it, and download its results."""
    path = start_job(service, queries)
    eventually(lambda: service.get(path).json["state"] == "done", len(queries))
    service.get(f"{path}/results")


def throughput(lab: Lab, queries: list[str], args: argparse.Namespace) -> None:
    """Compare batches and jobs with the library, taking turns so that all meet the same machine."""
    corrector, many = Corrector(), queries * 4
    corrector.correct_batch(queries)
    for workers in (1, 2):
        service = serve(lab, workers, "--cache-size", "0")
        send_batches(service, many)
        ways: dict[str, Callable[[], object]] = {
            "library": partial(corrector.correct_batch, many),
            "/v1/batch": partial(send_batches, service, many),
            "job": partial(run_job, service, many),
        }
        rounds = [[len(many) / seconds(way) for way in ways.values()] for _ in range(ROUNDS)]
        rates = dict(zip(ways, map(statistics.median, zip(*rounds, strict=True)), strict=True))
        shares = (f"{way} {r:,.0f}/s ({r / rates['library']:.0%})" for way, r in rates.items())
        print(f"{workers} worker(s): {', '.join(shares)}")
        service.stop()


def latency(lab: Lab, queries: list[str], args: argparse.Namespace) -> None:
    """Time /v1/correct through the queue, alone and beside a job."""
    bulk = read_queries(args.files)
    for workers in (1, 2):
        service = serve(lab, workers, "--cache-size", "0")
        send_batches(service, bulk[-BATCH:])
        print(f"{workers} worker(s), {RATE} a second: {open_loop(service.port, queries, RATE)}")
        path = start_job(service, list(itertools.islice(itertools.cycle(bulk), JOB_ROWS)))
        figures, job = open_loop(service.port, queries, RATE), service.get(path).json
        print(f"  beside a job ({job['state']}, {job['done']:,} rows done): {figures}")
        service.request("DELETE", path)
        service.stop()


def costs(lab: Lab, queries: list[str], args: argparse.Namespace) -> None:
    """Show the CPU time that each process spends on an uncached /v1/correct, for sizing."""
    service = serve(lab, 1, "--cache-size", "0")
    send_batches(service, queries)
    children = children_of(service.pid).items()
    pids = {"worker" if " worker " in command else "Redis": pid for pid, command in children}
    pids["gateway"] = service.pid

    def spent(pid: int) -> float:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    before, many = {name: spent(pid) for name, pid in pids.items()}, queries * 3
    print(f"{BUSY_RATE:,} a second: {open_loop(service.port, many, BUSY_RATE)}")
    for name, pid in pids.items():
        print(f"  {name}: {1e6 * (spent(pid) - before[name]) / len(many):.0f} µs a query")


def cached(lab: Lab, queries: list[str], args: argparse.Namespace) -> None:
    """Compare a cached answer with an empty handler."""
    if not shutil.which("wrk"):
        print("cached: not measured, for wrk is not installed")
        return
    service, empty = serve(lab, 1), lab.start(Service, sys.executable, "-c", EMPTY_SERVER)
    eventually(lambda: empty.get("/").status == 200)
    ours = closed_loop(f"{service.url}/v1/correct?q={quote(queries[0])}", 5)
    print(f"cached /v1/correct {ours:,.0f}/s; an empty handler {closed_loop(empty.url, 5):,.0f}/s")


def start(lab: Lab, queries: list[str], args: argparse.Namespace) -> None:
    """Time a worker's start, and the command."""
    lab.redis()
    times = []
    for _ in range(1 + ROUNDS):
        began, worker = time.perf_counter(), lab.worker()
        eventually(lambda log=worker.log: "Worker ready" in log.read_text())
        times.append(time.perf_counter() - began)
        worker.stop()
    later = statistics.median(times[1:])
    print(f"a worker is ready in {later:.2f} s, or {times[0]:.2f} s if it must fill Redis")
    runs = [seconds(lambda: lab.run("correct", "天气雨报").check_returncode()) for _ in range(5)]
    print(f"`zhengzi correct 天气雨报` takes {statistics.median(runs):.2f} s")


def memory(lab: Lab, queries: list[str], args: argparse.Namespace) -> None:
    """Follow a worker's private memory, which leaves out the index's shared, mapped files."""
    service = serve(lab, 1, "--cache-size", "0")
    (pid,) = (pid for pid, command in children_of(service.pid).items() if " worker " in command)
    real = read_queries(args.files)
    # Past the files' end, each query gets a number, so that none repeats.
    stream = itertools.chain(real, (f"{q} {n}" for n in itertools.count() for q in real))
    step = args.memory_queries // 5
    for done in range(0, args.memory_queries + 1, step):
        send_batches(service, list(itertools.islice(stream, step if done else 0)))
        kilobytes = re.findall(r"RssAnon:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0]
        print(f"a worker after {done:,} queries: {int(kilobytes) >> 10} MB private")


def dictionary(lab: Lab, queries: list[str], args: argparse.Namespace) -> None:
    """Time how long after its answer a change takes to replace a cached correction."""
    service, admin = serve(lab, 2, "--admin-token", "bench"), {"Authorization": "Bearer bench"}
    terms = [{"kind": "add", "text": query[:6]} for query in read_queries(args.files)]
    many = list({term["text"]: term for term in terms if term["text"].isalpha()}.values())[:100_000]
    for number, others in enumerate([[], many, []]):
        service.correct("手机")
        entries = [*others, {"kind": "force", "text": "手机", "replacement": str(number)}]
        asking = seconds(partial(service.post, "/v1/dictionary", {"entries": entries}, admin))
        wait = seconds(
            partial(eventually, lambda n=number: service.correct("手机")["corrected"] == str(n))
        )
        print(f"{len(entries):,} entries: stored in {asking:.2f} s, in force {wait:.2f} s later")


def main() -> None:
    parts = {
        part.__name__: part
        for part in (throughput, latency, costs, cached, start, memory, dictionary)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="queries in the first column")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--memory-queries", type=int, default=100_000)
    args = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the servers are stopped
    for name in args.only:
        with tempfile.TemporaryDirectory() as folder, Lab(folder, ready_index(None)) as lab:
            parts[name](lab, read_queries(args.files[:1]), args)
            sys.stdout.flush()


if __name__ == "__main__":
    main()
