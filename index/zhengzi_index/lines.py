"""The lines of a machine-made data file, which may be compressed."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from zhengzi_index.errors import InputError

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_BUFFER_BYTES = 1 << 20


def read_lines(path: Path) -> Iterator[bytes]:
    """Yield each line with its ending. Gzip, bzip2 and xz are recognised by their contents."""
    try:
        with path.open("rb") as raw:
            start = raw.peek(8)
            opener = next(
                (o for magic, o in _DECOMPRESSORS.items() if start.startswith(magic)), None
            )
            file = io.BufferedReader(opener(raw), _BUFFER_BYTES) if opener else raw
            if file.peek(3).startswith(codecs.BOM_UTF8):
                file.read(3)
            yield from file
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"Cannot read {path}: {error}.") from error
