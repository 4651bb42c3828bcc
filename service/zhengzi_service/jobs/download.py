"""Renders a finished job a chunk at a time, in constant memory."""

import asyncio
import io
from collections.abc import AsyncGenerator, AsyncIterator
from typing import IO, Any, cast

from zhengzi.cleaning.chunks import Answers, Chunk, Layout
from zhengzi.cleaning.output import Apply, OutputFormat, open_output, records

MEDIA_TYPES: dict[OutputFormat, str] = {
    "jsonl": "application/x-ndjson",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

#: A chunk holds the event loop for a few milliseconds. A search needs several turns of the loop,
#: so it gets a gap in which to take them all, instead of waiting for a chunk at each.
_GAP_SECONDS = 0.002


class _Sink(io.RawIOBase):
    """Collects what a writer produces until it is taken."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        self._parts.append(bytes(data))
        return len(data)

    def take(self) -> bytes:
        parts, self._parts = self._parts, []
        return b"".join(parts)


async def render(
    chunks: AsyncIterator[tuple[Chunk, Answers]],
    layout: Layout,
    kind: OutputFormat,
    apply: Apply,
    turn: asyncio.Lock,
) -> AsyncGenerator[bytes, None]:
    """Yield the output in pieces. All the downloads of a process share one `turn`."""
    sink = _Sink()
    output = open_output(cast(IO[bytes], sink), layout, kind)
    try:
        async for chunk, answers in chunks:
            async with turn:
                for row, record in zip(chunk.rows, records(chunk, answers, apply), strict=True):
                    output.write(row.cells, record)
                await asyncio.sleep(_GAP_SECONDS)
            yield sink.take()
    finally:
        output.close()
    yield sink.take()
