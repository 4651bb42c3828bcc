"""The parts of KenLM's binary format (version 5) that every kind of model shares."""

import mmap
import struct
from pathlib import Path

from zhengzi_index.errors import SourceError

MAGIC = b"mmap lm http://kheafield.com/code format version 5\n"
#: The magic, then values by which KenLM checks byte order and number formats.
SANITY = struct.pack("<56s3f3IQ", MAGIC, 0.0, 1.0, -0.5, 1, 0xFFFFFFFF, 0, 1)
#: Order, probing multiplier, kind of model, whether the words follow, version of that kind.
PARAMETERS = struct.Struct("<B3xfI?3xI")
UNKNOWN = "<unk>"
BEGIN = "<s>"
END = "</s>"


def is_binary(path: Path) -> bool:
    """Tell a KenLM binary, of any version, from ARPA text."""
    with path.open("rb") as file:
        return file.read(len(MAGIC)).startswith(MAGIC[:33])


def read_vocabulary(path: Path) -> list[str]:
    """Return the words of any KenLM binary, probing or trie, in the order of their ids."""
    with path.open("rb") as file:
        header = file.read(len(SANITY) + PARAMETERS.size)
        if len(header) < len(SANITY) + PARAMETERS.size or not header.startswith(SANITY):
            raise SourceError(f"{path} is not a KenLM binary of format version 5.")
        has_words = PARAMETERS.unpack_from(header, len(SANITY))[3]
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            start = _start_of_words(data) if has_words else -1
            if start < 0:
                raise SourceError(
                    f"{path} does not list its words. Use the ARPA file that it was made from, "
                    "or run KenLM's build_binary without -v."
                )
            return data[start:-1].decode(errors="replace").split("\0")


def _start_of_words(data: mmap.mmap) -> int:
    """The words end the file, `<unk>` first. Later ones follow another word and a single NUL."""
    unknown = UNKNOWN.encode() + b"\0"
    last = data.rfind(unknown)
    # A word such as "a<unk>" also matches, so take the earliest match with only words after it.
    while last > 0 and (earlier := data.rfind(unknown, 0, last)) >= 0:
        if data.find(b"\0\0", earlier, last) >= 0:
            break
        last = earlier
    return last
