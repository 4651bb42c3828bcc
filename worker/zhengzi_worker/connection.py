"""Connections to Redis. None retries by itself, for a retry could write twice."""

import asyncio
import time
from typing import Any
from urllib.parse import urlsplit

import redis
import redis.asyncio
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from zhengzi_index.errors import InputError, ZhengziError
from zhengzi_index.stores.shards import Client

#: redis-py's own annotations cannot tell its async replies from its sync ones.
AsyncRedis = Any
#: What a call raises when Redis is away, loading, out of memory or refusing us.
REDIS_ERRORS = (redis.RedisError, redis.exceptions.RedisClusterException, OSError)

#: Longer than any blocking read.
_TIMEOUT_SECONDS = 5.0
_CONNECT_SECONDS = 2.0
_CONNECTIONS = 64


class UnavailableError(ZhengziError):
    """Redis or the workers cannot do what was asked just now."""


def connect(url: str) -> AsyncRedis:
    """Return an async client. It connects when first used, and again after any failure."""
    try:
        pool = redis.asyncio.BlockingConnectionPool.from_url(
            url,
            max_connections=_CONNECTIONS,
            timeout=_TIMEOUT_SECONDS,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_CONNECT_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )
    except ValueError:
        raise _bad_url() from None
    return redis.asyncio.Redis.from_pool(pool)


def connect_store(url: str) -> Client:
    """Return a synchronous client of a server, or of the Cluster that it belongs to."""
    options: dict[str, Any] = {
        "socket_timeout": _TIMEOUT_SECONDS,
        "socket_connect_timeout": _CONNECT_SECONDS,
    }
    try:
        client = redis.Redis.from_url(url, **options)
    except ValueError:
        raise _bad_url() from None
    info: Any = client.info("cluster")
    if not info.get("cluster_enabled"):
        return client
    client.close()
    return redis.RedisCluster.from_url(url, **options)


def unreachable(url: str, error: BaseException) -> UnavailableError:
    """Return an error that names a server without its password."""
    parts = urlsplit(url)
    place = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
    return UnavailableError(f"cannot use Redis at {place}: {error}")


def is_cancelled() -> bool:
    """Say whether this task should end. On Python 3.11, a redis-py call can swallow `cancel`."""
    task = asyncio.current_task()
    return bool(task and task.cancelling())


def _bad_url() -> InputError:
    return InputError("a Redis URL looks like redis://HOST:PORT, rediss://HOST:PORT or unix://PATH")


class Clock:
    """Redis's time, so that deadlines mean the same on machines whose clocks differ."""

    def __init__(self) -> None:
        self._offset = 0.0

    def now(self) -> float:
        """Return seconds since the epoch."""
        return time.time() + self._offset

    def observe(self, asked_at: float, reply: tuple[int, int]) -> None:
        """Take a reply to TIME, and move no further than it demands."""
        theirs = reply[0] + reply[1] / 1e6
        self._offset = min(max(self._offset, theirs - time.time()), theirs - asked_at)
