"""Reading a .deb without dpkg: an ar archive that holds two compressed tar files."""

import io
import lzma
import shutil
import tarfile
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

import zstandard

from zhengzi_index.errors import SourceError

_AR_MAGIC = b"!<arch>\n"
_AR_HEADER = 60


def parse_fields(paragraph: str) -> dict[str, str]:
    """Return the first line of each field in one paragraph of a Debian control file."""
    lines = (line.partition(":") for line in paragraph.splitlines() if line[:1].strip())
    return {name: value.strip() for name, _, value in lines}


def unpack(deb: Path, names: Collection[str], folder: Path) -> str:
    """Copy the files with these base names into `folder`, and return the package's version.

    Paths in the archive are never used, so it cannot write anywhere else.
    """
    version, missing = "unknown", set(names)
    try:
        for part, name, file in _files(deb):
            if (part, name) == ("control", "control"):
                version = parse_fields(file.read().decode()).get("Version", version)
            elif part == "data" and name in missing:
                with (folder / name).open("wb") as copy:
                    shutil.copyfileobj(file, copy)
                missing.remove(name)
    except (
        ValueError,
        EOFError,
        tarfile.TarError,
        lzma.LZMAError,
        zlib.error,
        zstandard.ZstdError,
    ) as error:
        raise SourceError(
            f"{deb} is not a whole Debian package ({error}). Download it again."
        ) from error
    if missing:
        raise SourceError(
            f"{deb} does not hold {min(missing)}. Use the package of a current Debian or Ubuntu."
        )
    return version


def _files(deb: Path) -> Iterator[tuple[str, str, IO[bytes]]]:
    """Yield each regular file: "control" or "data", its base name, and its contents."""
    for member, content in _ar_members(deb):
        if ".tar" not in member:
            continue
        stream: IO[bytes] = io.BytesIO(content)
        if member.endswith(".zst"):
            stream = zstandard.ZstdDecompressor().stream_reader(stream, read_across_frames=True)
        with tarfile.open(fileobj=stream, mode="r|*") as tar:
            for entry in tar:
                if entry.isfile() and (file := tar.extractfile(entry)):
                    yield member.partition(".")[0], PurePosixPath(entry.name).name, file


def _ar_members(deb: Path) -> Iterator[tuple[str, bytes]]:
    with deb.open("rb") as file:
        if file.read(len(_AR_MAGIC)) != _AR_MAGIC:
            raise ValueError("it is not an ar archive")
        while header := file.read(_AR_HEADER):
            size = int(header[48:58])
            content = file.read(size)
            if len(content) != size:
                raise ValueError("it is cut short")
            file.read(size % 2)
            yield header[:16].decode().rstrip(" /"), content
