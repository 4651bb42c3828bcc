"""Moving a running service to another index, and back."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from zhengzi_index.errors import BadIndexError, InputError
from zhengzi_index.manifest import Manifest
from zhengzi_index.stores.publish import publish, published_versions, unpublish
from zhengzi_index.stores.shards import Client
from zhengzi_worker import keys
from zhengzi_worker.connection import UnavailableError
from zhengzi_worker.roster import HEARTBEAT_SECONDS, Heartbeat, alive

_PATIENCE_SECONDS = 120.0


class Published(NamedTuple):
    """The index that workers should use.

    It binds the workers whose settings name one of the versions in `replaces`. So it outlasts a
    restart, but a worker that is started with some other index on purpose keeps that one.
    """

    version: str
    path: str
    replaces: list[str]
    previous_version: str
    previous_path: str

    def pack(self) -> bytes:
        """Return the stored form."""
        return orjson.dumps(self._asdict())

    @classmethod
    def unpack(cls, packed: bytes | None) -> "Published | None":
        """Read the stored form, if there is one."""
        fields = orjson.loads(packed) if packed else None
        return cls(*(fields[name] for name in cls._fields)) if fields else None


def live_workers(redis: Any) -> dict[str, Heartbeat]:
    """Ask a synchronous client which workers are alive."""
    return alive(redis.hgetall(keys.WORKERS), redis.time()[0])


def previous_index(redis: Any) -> Path:
    """Return the folder of the index to roll back to."""
    record = Published.unpack(redis.get(keys.PUBLISHED))
    if record is None or record.previous_version == record.version:
        raise InputError("no index has been published, so there is nothing to roll back")
    if Manifest.open(Path(record.previous_path)).version != record.previous_version:
        raise BadIndexError(
            f"the previous index has been overwritten at {record.previous_path}. To keep "
            "rollback possible, give each new index a folder of its own"
        )
    return Path(record.previous_path)


def move_workers(
    redis: Any, store: Client, folder: Path, progress: Callable[[int, int], object]
) -> tuple[str, int]:
    """Load an index into Redis and wait until every worker uses it.

    Returns its version and the number of workers. If any cannot open it, all go back.
    """
    version = Manifest.open(folder, verify=True).version
    publish(store, folder, progress)
    workers = list(live_workers(redis).values())
    if not workers:
        return version, 0
    before = redis.get(keys.PUBLISHED)
    old = Published.unpack(before)
    previous = next(((w.version, w.path) for w in workers if w.version != version), None)
    previous = previous or (old[3:] if old else (version, str(folder)))
    replaces = sorted({worker.started_with for worker in workers})
    redis.set(keys.PUBLISHED, Published(version, str(folder), replaces, *previous).pack())
    try:
        count = _await_workers(redis, version)
    except UnavailableError:
        redis.set(keys.PUBLISHED, before or Published(*previous, replaces, *previous).pack())
        raise
    remove_unused(redis, store)
    return version, count


def _await_workers(redis: Any, version: str) -> int:
    give_up = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < give_up:
        # A whole heartbeat passes first, so that no trouble is one left from an earlier attempt.
        time.sleep(2 * HEARTBEAT_SECONDS)
        workers = live_workers(redis)
        for name, beat in workers.items():
            if beat.trouble:
                raise UnavailableError(f"the index is unchanged, for worker {name}: {beat.trouble}")
        if workers and all(beat.version == version for beat in workers.values()):
            time.sleep(HEARTBEAT_SECONDS)  # until gateways have seen it too
            return len(workers)
    raise UnavailableError(
        f"the index is unchanged: not every worker had moved after {_PATIENCE_SECONDS:.0f} s"
    )


def remove_unused(redis: Any, store: Client) -> None:
    """Remove the lists and counts of indexes that no worker uses and no rollback needs."""
    needed = {beat.version for beat in live_workers(redis).values()}
    if record := Published.unpack(redis.get(keys.PUBLISHED)):
        needed |= {record.version, record.previous_version}
    for version in published_versions(store) - needed:
        unpublish(store, version)
