"""What a gateway holds, and what it has lately seen in Redis."""

import asyncio
import logging
import time
from collections import Counter, OrderedDict
from pathlib import Path
from typing import Self

from aiohttp import web

from zhengzi_service.gateway.access import Access
from zhengzi_service.gateway.metrics import GatewayMetrics
from zhengzi_service.settings import Settings
from zhengzi_worker import keys
from zhengzi_worker.client import QueueClient
from zhengzi_worker.connection import (
    REDIS_ERRORS,
    Clock,
    UnavailableError,
    connect,
    is_cancelled,
    unreachable,
)
from zhengzi_worker.jobs import JobStore
from zhengzi_worker.messages import Options, generation
from zhengzi_worker.roster import alive

log = logging.getLogger(__name__)

_REFRESH_SECONDS = 0.2
#: Redis counts as away if it takes longer than this to answer.
_REFRESH_TIMEOUT = 1.5
#: Waiting batches fail when there has been no worker for this long. A replacement comes sooner.
_ABANDON_SECONDS = 8.0
#: No deadline is this long, so an older search-box entry was left by a worker that died.
_STALE_SECONDS = 90
#: The most popular answers are kept in this process too, which saves their round trip.
_LOCAL_ANSWERS = 10_000


class State:
    """An async context manager, which keeps watch on Redis while it is open."""

    def __init__(self, settings: Settings, reports: Path | None = None) -> None:
        self.settings, self.access = settings, Access(settings)
        self.metrics = GatewayMetrics(reports)
        self.redis, self._clock = connect(settings.redis_url), Clock()
        limits = settings.box_queue_limit, settings.bulk_queue_limit
        self.queue, self.jobs = QueueClient(self.redis, self._clock, *limits), JobStore(self.redis)
        self.workers = 0
        self.uploads = 0
        self.download_turn = asyncio.Lock()
        #: Empty while nothing may be cached: when workers differ in their index, or there are none.
        self.generation = ""
        self._answers: OrderedDict[tuple[str, Options], bytes] = OrderedDict()
        self._redis_up: bool | None = None
        self._served_at = time.monotonic()

    async def __aenter__(self) -> Self:
        self._tasks = [asyncio.create_task(job) for job in (self.queue.listen(), self._watch())]
        return self

    async def __aexit__(self, *_: object) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks, timeout=_REFRESH_TIMEOUT)
        await self.redis.aclose()

    @property
    def outage(self) -> str | None:
        """Why no query would be answered now, if none would."""
        if not (self._redis_up and self.queue.listening):
            return "no_redis"
        return None if self.workers else "no_workers"

    @property
    def ready(self) -> bool:
        """Whether a query would be answered."""
        return self.outage is None

    def require_ready(self) -> None:
        """Raise `UnavailableError` unless a query would be answered."""
        if outage := self.outage:
            causes = {"no_redis": "Redis is unavailable", "no_workers": "no worker is running"}
            raise UnavailableError(causes[outage])

    def recall(self, query: str, options: Options) -> bytes | None:
        """Return an answer of the current generation from this process's own cache."""
        answer = self._answers.get((query, options))
        if answer is not None:
            self._answers.move_to_end((query, options))
        return answer

    def remember(self, of_generation: str, query: str, options: Options, answer: bytes) -> None:
        """Keep an answer, unless it is of another generation."""
        if of_generation and of_generation == self.generation:
            self._answers[query, options] = answer
            if len(self._answers) > min(_LOCAL_ANSWERS, self.settings.cache_size):
                self._answers.popitem(last=False)

    async def refresh(self) -> None:
        """Look at Redis now."""
        try:
            async with asyncio.timeout(_REFRESH_TIMEOUT):
                versions, revision = await self._look()
        except REDIS_ERRORS as error:
            if self._redis_up is not False:
                log.warning("%s", unreachable(self.settings.redis_url, error))
            self._redis_up, versions, revision = False, Counter(), ""
        else:
            if self._redis_up is False:
                log.info("Redis is back")
            self._redis_up = True
        self.workers = versions.total()
        cacheable = len(versions) == 1 and self.settings.cache_size
        current = generation(next(iter(versions)), revision) if cacheable else ""
        if current != self.generation:
            self.generation = current
            self._answers.clear()
        self.metrics.redis_up.set(self._redis_up)
        self.metrics.workers.set(self.workers)
        self.metrics.indexes.clear()
        for version, workers in versions.items():
            self.metrics.indexes.labels(version).set(workers)

    async def _watch(self) -> None:
        while not is_cancelled():
            await self.refresh()
            if self.ready:
                self._served_at = time.monotonic()
            elif time.monotonic() > self._served_at + _ABANDON_SECONDS:
                self.queue.give_up()
            await asyncio.sleep(_REFRESH_SECONDS)

    async def _look(self) -> tuple[Counter[str], str]:
        """Return the live workers by index version, and the dictionary's revision."""
        reads = self.redis.pipeline(transaction=False)
        reads.time().hgetall(keys.WORKERS).get(keys.DICTIONARY_REVISION).scard(keys.JOBS)
        for stream in (keys.BOX, keys.BULK):
            reads.xlen(stream).xrange(stream, count=1)
        asked_at = time.time()
        clock, beats, revision, jobs, *queues = await reads.execute()
        self._clock.observe(asked_at, clock)
        now = self._clock.now()
        self.metrics.jobs.set(jobs)
        for queue, depth, first in zip(("box", "bulk"), queues[::2], queues[1::2], strict=True):
            age = max(now - int(first[0][0].partition(b"-")[0]) / 1000, 0) if first else 0
            self.metrics.depth.labels(queue).set(depth)
            self.metrics.oldest.labels(queue).set(age)
            if queue == "box" and age > _STALE_SECONDS:
                oldest = int((now - _STALE_SECONDS) * 1000)
                await self.redis.xtrim(keys.BOX, minid=oldest, approximate=False)
        versions = Counter(beat.version for beat in alive(beats, now).values())
        return versions, (revision or b"").decode()


STATE = web.AppKey("state", State)
