"""How an index's lists and counts are named in Redis.

A shard is one Redis hash, written by one command, so it is there whole or not at all. Its key has
no hash tag, so shards spread over a Cluster.

    PREFIX:index:LAYOUT:VERSION:counts:TABLE:N    page number -> page
    PREFIX:index:LAYOUT:VERSION:neighbors:N       code point -> list
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

from redis import Redis, RedisCluster

from zhengzi_index.stores.layout import LAYOUT

#: A synchronous client that leaves replies as bytes.
Client: TypeAlias = Redis | RedisCluster

PREFIX = "zhengzi"
#: About 1 MB: small enough never to stall Redis, large enough that a batch needs few commands.
PAGES_PER_SHARD = 1024
LIST_SHARDS = 64


@dataclass(frozen=True)
class ShardNames:
    """The keys of one version of an index."""

    prefix: str
    version: str

    @property
    def stem(self) -> str:
        """What every key of this version starts with."""
        return f"{self.prefix}:index:{LAYOUT}:{self.version}:"

    def counts(self, table: str, shard: int) -> str:
        """Name the shard whose first page is `shard * PAGES_PER_SHARD`."""
        return f"{self.stem}counts:{table}:{shard}"

    def neighbors(self, shard: int) -> str:
        """Name the shard of the code points that leave `shard` when divided by `LIST_SHARDS`."""
        return f"{self.stem}neighbors:{shard}"


def pipeline(client: Client) -> Any:
    """Start a batch of commands that costs one round trip to each server, with no transaction."""
    return client.pipeline(transaction=False)
