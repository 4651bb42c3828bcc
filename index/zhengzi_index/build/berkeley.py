"""Lists the records of a Berkeley DB hash file, for which Python has no module of its own."""

import struct
from collections.abc import Iterator

_MAGIC = 0x061561
_HASH_PAGES = (2, 13)  # unsorted and sorted
_HEADER = 26
_INLINE = 1


def is_hash_file(data: bytes) -> bool:
    """Say whether the bytes start as a little-endian hash file does."""
    return int.from_bytes(data[12:16], "little") == _MAGIC


def records(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Yield each key and value, in no useful order. A cut file raises `ValueError`."""
    size, last = struct.unpack_from("<I8xI", data, 20)
    if len(data) < size * (last + 1):
        raise ValueError("the file is cut short")
    for at in range(size, size * (last + 1), size):
        page = data[at : at + size]
        if page[_HEADER - 1] in _HASH_PAGES:
            (count,) = struct.unpack_from("<H", page, 20)
            # Items fill a page from its end, so each ends where the one before it starts.
            edges = (size, *struct.unpack_from(f"<{count}H", page, _HEADER))
            items = [_item(data, size, page[edges[n + 1] : edges[n]]) for n in range(count)]
            yield from zip(items[::2], items[1::2], strict=True)


def _item(data: bytes, size: int, item: bytes) -> bytes:
    """Return an item's bytes. A long one is a chain of pages of its own."""
    if item[0] == _INLINE:
        return item[1:]
    page, length = struct.unpack_from("<2I", item, 4)
    parts = []
    for _ in range(-(-length // (size - _HEADER))):
        at = page * size
        page, used = struct.unpack_from("<I2xH", data, at + 16)
        parts.append(data[at + _HEADER : at + _HEADER + used])
    return b"".join(parts)
