"""An index's manifest: what the folder holds, what it was made from, and whether it is whole."""

import contextlib
import hashlib
import json
import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from zhengzi_index.errors import BadIndexError

MANIFEST = "manifest.json"
KIND = "zhengzi index"
#: Raised whenever a release could misread the files of an earlier one.
FORMAT = 1
#: New files are dated this far back, so that any later write changes their time, even on a file
#: system that counts in steps of two seconds.
_BACKDATE_SECONDS = 4


def damaged(folder: Path, cause: str) -> BadIndexError:
    """Return the error for an index that cannot be trusted, with the way out."""
    return BadIndexError(f"The index at {folder} is damaged: {cause}. {_remedy(folder)}")


def file_sha256(path: Path) -> str:
    """Hash a file of any size."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_sha256(paths: Iterable[Path]) -> str:
    """Hash the contents of several files, in order, whatever their names and packing."""
    return hashlib.sha256("".join(map(file_sha256, paths)).encode()).hexdigest()


@dataclass(frozen=True)
class Provenance:
    """One thing that an index was made from."""

    name: str
    version: str
    sha256: str
    licence: str


@dataclass(frozen=True)
class FileRecord:
    """One file of an index as it was written."""

    size: int
    sha256: str
    modified: int  # whole seconds, which archives and image layers preserve


@dataclass(frozen=True)
class Manifest:
    """The contents of `manifest.json`. Equal files and settings give an equal `version`."""

    version: str
    created: str
    files: dict[str, FileRecord]
    sources: list[Provenance]
    settings: dict[str, Any]
    format: int = FORMAT

    @classmethod
    def open(cls, folder: Path, *, verify: bool = False) -> Self:
        """Read the manifest and check the folder against it, or raise `BadIndexError`.

        A file is hashed only if its time has changed, or if `verify` asks for all of them.
        """
        manifest = cls.read(folder)
        for name, record in manifest.files.items():
            _check_file(folder, name, record, verify)
        return manifest

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Read the manifest without looking at the other files."""
        fields = _read_fields(folder)
        if fields.get("format") != FORMAT:
            raise BadIndexError(
                f"The index at {folder} has format {fields.get('format')}, and this release reads "
                f"format {FORMAT}. {_remedy(folder)}"
            )
        try:
            manifest = cls(
                version=fields["version"],
                created=fields["created"],
                files={name: FileRecord(**record) for name, record in fields["files"].items()},
                sources=[Provenance(**source) for source in fields["sources"]],
                settings=fields["settings"],
            )
        except (KeyError, TypeError, AttributeError) as error:
            raise damaged(folder, f"{MANIFEST} is incomplete ({error})") from error
        if manifest.version != _version(manifest.files, manifest.settings):
            raise damaged(folder, f"{MANIFEST} was changed after it was written")
        return manifest

    @classmethod
    def write(
        cls, folder: Path, sources: Iterable[Provenance], settings: Mapping[str, Any]
    ) -> Self:
        """Describe every file now in the folder. Settings must be JSON values."""
        files = {name: _record(folder / name) for name in file_names(folder)}
        stored = json.loads(json.dumps(dict(settings)))
        manifest = cls(
            version=_version(files, stored),
            created=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
            files=files,
            sources=list(dict.fromkeys(sources)),
            settings=stored,
        )
        text = json.dumps({"kind": KIND, **asdict(manifest)}, indent=1)
        (folder / MANIFEST).write_text(text + "\n", encoding="ascii")
        return manifest


def file_names(folder: Path) -> list[str]:
    """List the data files in a folder: all but the manifest and hidden files."""
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name[0] != ".")
    return sorted({path.relative_to(folder).as_posix() for path in paths} - {MANIFEST})


def has_manifest(folder: Path) -> bool:
    """Tell whether the folder holds a zhengzi manifest, of any format."""
    try:
        _read_fields(folder)
    except BadIndexError:
        return False
    return True


def _remedy(folder: Path) -> str:
    return (
        f"Make it again with `zhengzi index build --index {folder}`, or with the `zhengzi learn` "
        "or `zhengzi index import` command that made it."
    )


def _read_fields(folder: Path) -> dict[str, Any]:
    try:
        fields = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        raise BadIndexError(
            f"There is no index at {folder}: {MANIFEST} is missing. Check the path, or make one "
            f"with `zhengzi index build --index {folder}`."
        ) from None
    except OSError as error:
        raise BadIndexError(f"Cannot read the index at {folder}: {error.strerror}.") from error
    except ValueError as error:
        raise damaged(folder, f"{MANIFEST} is not valid JSON") from error
    if not isinstance(fields, dict) or fields.get("kind") != KIND:
        raise BadIndexError(f"{folder} is not a zhengzi index. Check the path.")
    return fields


def _version(files: Mapping[str, FileRecord], settings: Mapping[str, Any]) -> str:
    hashes = {name: record.sha256 for name, record in files.items()}
    content = json.dumps([FORMAT, hashes, settings], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()[:12]


def _record(path: Path) -> FileRecord:
    status = path.stat()
    modified = min(int(status.st_mtime), int(time.time()) - _BACKDATE_SECONDS)
    os.utime(path, (modified, modified))
    return FileRecord(status.st_size, file_sha256(path), modified)


def _check_file(folder: Path, name: str, record: FileRecord, verify: bool) -> None:
    path = folder / name
    try:
        status = path.stat()
        if status.st_size != record.size:
            raise damaged(folder, f"{name} has {status.st_size:,} bytes, not {record.size:,}")
        touched = int(status.st_mtime) != record.modified
        if (verify or touched) and file_sha256(path) != record.sha256:
            raise damaged(folder, f"the contents of {name} have changed")
    except FileNotFoundError:
        raise damaged(folder, f"{name} is missing") from None
    except OSError as error:
        raise BadIndexError(f"Cannot read {path}: {error.strerror}.") from error
    if touched:
        # A faithful copy. With its time put back, the next start need not hash it.
        with contextlib.suppress(OSError):
            os.utime(path, (record.modified, record.modified))
