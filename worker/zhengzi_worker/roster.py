"""Which workers are alive, and what each has loaded."""

from collections.abc import Mapping
from typing import NamedTuple

import orjson

HEARTBEAT_SECONDS = 0.5
#: A worker that has been silent this long counts as dead, and its work is reclaimed.
SILENCE_SECONDS = 4.0


class Heartbeat(NamedTuple):
    """`started_with` is the version of the index in the worker's own settings. `trouble` says why
    it could not move to the published index."""

    at: float
    version: str
    path: str
    started_with: str
    trouble: str = ""

    def pack(self) -> bytes:
        """Return the stored form."""
        return orjson.dumps(self._asdict())


def alive(stored: Mapping[bytes, bytes], now: float) -> dict[str, Heartbeat]:
    """Return the recent heartbeats among the stored ones, by worker."""
    beats = {name.decode(): orjson.loads(packed) for name, packed in stored.items()}
    return {
        name: Heartbeat(*(beat[field] for field in Heartbeat._fields))
        for name, beat in beats.items()
        if now - beat["at"] < SILENCE_SECONDS
    }
