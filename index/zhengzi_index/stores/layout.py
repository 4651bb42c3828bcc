"""The files of a store: their names, and the header that each starts with."""

import mmap
import struct
from pathlib import Path

from zhengzi_index.manifest import damaged

LAYOUT = 1
NEIGHBORS_FILE = "neighbors.bin"
COUNTS_SUFFIX = ".counts"
#: A magic string, the layout, and two sizes; padded so that what follows starts on a cache line.
HEADER = struct.Struct("<8sQQQ32x")
COUNTS_MAGIC = b"zzcounts"
NEIGHBORS_MAGIC = b"zzneighb"


def map_file(path: Path, magic: bytes) -> tuple[mmap.mmap, int, int]:
    """Map a store's file for reading, and return it with the two sizes from its header."""
    try:
        with path.open("rb") as file:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        found, layout, first, second = HEADER.unpack_from(data)
    except (OSError, ValueError, struct.error) as error:
        raise damaged(path.parent, f"{path.name} cannot be read ({error})") from error
    if (found, layout) != (magic, LAYOUT):
        raise damaged(path.parent, f"{path.name} is not in layout {LAYOUT}")
    return data, first, second
