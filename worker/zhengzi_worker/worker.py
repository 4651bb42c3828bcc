"""A worker process: two consumers, a heartbeat, and following the index and the dictionary."""

import asyncio
import contextlib
import gc
import logging
import os
import secrets
import socket
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path

from redis.exceptions import RedisClusterException, RedisError, ResponseError

from zhengzi_index.errors import BadIndexError, MissingDataError
from zhengzi_index.manifest import Manifest
from zhengzi_worker import keys
from zhengzi_worker.compute import Computer
from zhengzi_worker.connection import (
    REDIS_ERRORS,
    Clock,
    connect,
    connect_store,
    is_cancelled,
    unreachable,
)
from zhengzi_worker.consumer import Consumer
from zhengzi_worker.dictionary import DictionaryFollower
from zhengzi_worker.loaded import Loaded
from zhengzi_worker.metrics import WorkerMetrics
from zhengzi_worker.published import Published
from zhengzi_worker.roster import HEARTBEAT_SECONDS, Heartbeat, alive

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.2
_FOLLOW_SECONDS = 0.2
#: How often Redis is checked for evicted lists and counts, and for the names of dead workers.
_TIDY_SECONDS = 30.0
#: One fault is logged no more often than this.
_COMPLAIN_SECONDS = 10.0


@dataclass(frozen=True)
class WorkerSettings:
    """See docs/settings.md."""

    index: Path
    redis_url: str
    store_url: str
    store_cache_bytes: int
    cache_slots: int
    hang_seconds: int


class Worker:
    """Outlasts any failure of Redis. `on_beat` is called after each flush of the metrics."""

    def __init__(
        self,
        settings: WorkerSettings,
        metrics: WorkerMetrics,
        on_beat: Callable[[], object],
        stop: asyncio.Event,
    ) -> None:
        self._settings, self._metrics, self._on_beat = settings, metrics, on_beat
        self._name = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(2)}"
        self._redis, self._clock = connect(settings.redis_url), Clock()
        self._own = Manifest.open(settings.index).version
        self._dictionary = DictionaryFollower(self._redis)
        self._published: Published | None = None
        self._trouble, self._refused = "", ""
        self._tidy_at = time.monotonic() + _TIDY_SECONDS
        self._complained_at = -_COMPLAIN_SECONDS
        self._registered = False
        self._stopping = stop

    async def run(self) -> None:
        """Serve until `stop` is set, and then finish the work in hand."""
        while not (self._stopping.is_set() or await self._attempt(self._start)):
            pass
        if not self._stopping.is_set():
            log.info("Worker ready, with index %s", self._computer.loaded.index.version)
            async with asyncio.TaskGroup() as tasks:
                upkeep = [
                    tasks.create_task(self._forever(self._beat, HEARTBEAT_SECONDS)),
                    tasks.create_task(self._forever(self._follow_dictionary, _FOLLOW_SECONDS)),
                    tasks.create_task(self._forever(self._follow_index, _FOLLOW_SECONDS)),
                ]
                serving = (self._consumer.serve_box, self._consumer.serve_bulk)
                await asyncio.wait([tasks.create_task(self._serve(step)) for step in serving])
                for task in upkeep:
                    task.cancel()
            with contextlib.suppress(*REDIS_ERRORS):
                await self._redis.hdel(keys.WORKERS, self._name)
        await self._redis.aclose()

    async def _start(self) -> None:
        settings = self._settings
        await self._create_groups()
        self._store = await asyncio.to_thread(connect_store, settings.store_url)
        loaded = await self._load_published("") or await self._load(settings.index)
        self._computer = Computer(loaded, self._redis, self._metrics, settings.hang_seconds)
        self._consumer = Consumer(
            self._name,
            self._redis,
            self._clock,
            self._computer,
            self._metrics,
            settings.cache_slots,
        )
        await self._follow_dictionary()
        gc.freeze()  # what is loaded stays, so collections need not walk it

    async def _serve(self, step: Callable[[], Awaitable[None]]) -> None:
        while not self._stopping.is_set():
            await self._attempt(step)

    async def _forever(self, step: Callable[[], Awaitable[None]], seconds: float) -> None:
        while not is_cancelled():
            await self._attempt(step)
            await asyncio.sleep(seconds)

    async def _attempt(self, step: Callable[[], Awaitable[None]]) -> bool:
        """Run a step, and say whether Redis let it finish."""
        try:
            try:
                await step()
                return True
            except ResponseError as error:
                if not any(word in str(error) for word in ("NOGROUP", "UNBLOCKED")):
                    raise
                await self._create_groups()
        except (*REDIS_ERRORS, MissingDataError) as error:
            if time.monotonic() > self._complained_at + _COMPLAIN_SECONDS:
                self._complained_at = time.monotonic()
                log.warning("%s; trying again", unreachable(self._settings.redis_url, error))
            await asyncio.sleep(_RETRY_SECONDS)
        return False

    async def _create_groups(self) -> None:
        for stream in (keys.BOX, keys.BULK):
            try:
                # From 0, for work may have been queued since the group was lost.
                await self._redis.xgroup_create(stream, keys.GROUP, "0", mkstream=True)
            except ResponseError as error:
                if "BUSYGROUP" not in str(error):
                    raise

    async def _beat(self) -> None:
        loaded = self._computer.loaded
        self._metrics.flush(loaded.new_stage_seconds())
        self._on_beat()
        asked_at = time.time()
        self._clock.observe(asked_at, await self._redis.time())
        index = loaded.index
        beat = Heartbeat(
            self._clock.now(), index.version, str(index.path), self._own, self._trouble
        )
        writes = self._redis.pipeline(transaction=False).hset(keys.WORKERS, self._name, beat.pack())
        if held := self._consumer.holding:
            writes.xclaim(keys.BULK, keys.GROUP, self._name, 0, [held], justid=True)
        forgotten, *_ = await writes.execute()
        if forgotten and self._registered:
            self._tidy_at = 0  # Redis was flushed, or restarted empty.
        self._registered = True

    async def _follow_dictionary(self) -> None:
        await self._dictionary.refresh(self._computer)

    async def _follow_index(self) -> None:
        if loaded := await self._load_published(self._computer.loaded.index.version):
            await self._dictionary.hand_over(self._computer, loaded)
            gc.unfreeze()
            log.info("Moved to index %s", loaded.index.version)
            await self._beat()
        if time.monotonic() > self._tidy_at:
            await self._tidy()
            self._tidy_at = time.monotonic() + _TIDY_SECONDS

    async def _load_published(self, current: str) -> Loaded | None:
        """Load the published index, if it binds this worker and is not the current one."""
        record = Published.unpack(await self._redis.get(keys.PUBLISHED))
        if record is None and self._published:
            await self._redis.set(keys.PUBLISHED, self._published.pack(), nx=True)
        if record is None or record.version == self._refused:
            return None
        self._published, self._trouble, self._refused = record, "", ""
        if record.version == current or self._own not in record.replaces:
            return None
        folder = self._settings.index if record.version == self._own else Path(record.path)
        try:
            if Manifest.read(folder).version != record.version:
                raise BadIndexError(f"{folder} holds another index than the published one")
            return await self._load(folder)
        except (RedisError, RedisClusterException, MissingDataError):
            raise
        except Exception as error:  # Whatever is wrong with a new index must not end the worker.
            self._trouble, self._refused = f"cannot open {folder}: {error}", record.version
            log.error("Staying off the published index: %s", self._trouble)
            return None

    async def _load(self, folder: Path) -> Loaded:
        return await asyncio.to_thread(
            Loaded, folder, self._store, self._settings.store_cache_bytes
        )

    async def _tidy(self) -> None:
        with contextlib.suppress(BadIndexError):  # rebuilt in place; what is cached still serves
            await self._computer.repair()
        stored = await self._redis.hgetall(keys.WORKERS)
        living = alive(stored, self._clock.now())
        if dead := [name for name in stored if name.decode() not in living]:
            await self._redis.hdel(keys.WORKERS, *dead)
        for stream in (keys.BOX, keys.BULK):
            for other in await self._redis.xinfo_consumers(stream, keys.GROUP):
                if not other["pending"] and other["idle"] > 1000 * _TIDY_SECONDS * 10:
                    await self._redis.xgroup_delconsumer(stream, keys.GROUP, other["name"])
