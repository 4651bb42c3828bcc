"""HTTP load that costs little CPU, since it shares the machine with what it measures."""

import re
import select
import socket
import subprocess
import time
from collections.abc import Sequence
from urllib.parse import quote

import numpy as np

_LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)
#: Connections opened beforehand. More are opened whenever all are waiting.
_CONNECTIONS = 16


def open_loop(port: int, queries: Sequence[str], rate: float) -> str:
    """Send queries on a fixed schedule, whatever the answers do, and describe their latency.

    Latency runs from when a request was due, so a stall is charged to every request that it delays.
    """
    requests = [
        f"GET /v1/correct?q={quote(q)} HTTP/1.1\r\nHost: h\r\n\r\n".encode() for q in queries
    ]
    idle = [_connect(port) for _ in range(_CONNECTIONS)]
    waiting: dict[socket.socket, tuple[float, bytes]] = {}
    latencies, failed, sent, began = [], 0, 0, time.perf_counter()
    while sent < len(requests) or waiting:
        due = began + sent / rate if sent < len(requests) else time.perf_counter() + 1
        for ready in select.select(list(waiting), [], [], max(due - time.perf_counter(), 0))[0]:
            since, received = waiting.pop(ready)
            if not (part := ready.recv(1 << 16)):
                raise ConnectionError("the gateway closed a connection")
            head, blank, body = (received + part).partition(b"\r\n\r\n")
            if blank and (length := _LENGTH.search(head)) and len(body) >= int(length[1]):
                latencies.append(time.perf_counter() - since)
                failed += not head.startswith(b"HTTP/1.1 200") or b'"degraded"' in body
                idle.append(ready)
            else:
                waiting[ready] = since, received + part
        if sent < len(requests) and time.perf_counter() >= due:
            connection = idle.pop() if idle else _connect(port)
            connection.sendall(requests[sent])
            waiting[connection], sent = (due, b""), sent + 1
    for connection in idle:
        connection.close()
    median, tail = 1000 * np.percentile(latencies, [50, 99])
    return f"p50 {median:.1f} ms, p99 {tail:.1f} ms, {failed} of {sent:,} failed or degraded"


def closed_loop(url: str, seconds: int) -> float:
    """Return the requests a second that `wrk` gets from one URL."""
    command = ["wrk", "--threads=1", "--connections=32", f"--duration={seconds}s", url]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = re.search(r"Requests/sec:\s+([\d.]+)", report)
    if not found or "Non-2xx" in report:
        raise SystemExit(f"requests failed:\n{report}")
    return float(found[1])


def _connect(port: int) -> socket.socket:
    connection = socket.create_connection(("127.0.0.1", port))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection
