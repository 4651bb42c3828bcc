"""Getting every source by the cheapest way that this machine offers."""

import importlib.metadata
import json
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from zhengzi_index.atomic import locked
from zhengzi_index.errors import SourceError
from zhengzi_index.home import data_home
from zhengzi_index.manifest import Provenance, files_sha256
from zhengzi_index.sources import apt, deb
from zhengzi_index.sources import mirror as mirrors
from zhengzi_index.sources.catalog import DEBIAN, PYTHON, DebianSource, PythonSource
from zhengzi_index.sources.packages import package_files

#: Written last into a package's unpacked folder, with its version and the hash of its files.
_RECEIPT = "receipt.json"


@dataclass(frozen=True)
class Sources:
    """The Debian files by base name, and the provenance of those and of the Python packages."""

    files: dict[str, Path]
    provenance: list[Provenance]


@dataclass(frozen=True)
class _Found:
    paths: list[Path]
    version: str


def gather(
    sources_dir: Path | None = None,
    mirror: str | None = None,
    progress: Callable[[str], object] = lambda message: None,
    *,
    wanted: Sequence[DebianSource] = DEBIAN,
) -> Sources:
    """Find or fetch every source, or raise a `SourceError` that says what to do.

    A package is taken from `sources_dir`, else from where it is installed, else from an earlier
    download, else from `mirror`. Apt is used only if neither option is given.
    """
    if sources_dir and not sources_dir.is_dir():
        raise SourceError(f"--sources needs a folder, and {sources_dir} is not one.")
    python = [_python_provenance(source) for source in PYTHON]
    cache = data_home() / "sources"
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with locked(cache / ".lock", progress):
            found = {
                source: local
                for source in wanted
                if (local := _find(source, sources_dir, cache, progress))
            }
            if missing := [source for source in wanted if source not in found]:
                if sources_dir and not mirror:
                    raise _not_in_folder(sources_dir, missing)
                found |= _download(missing, mirror, cache, progress)
            debian = [
                Provenance(s.package, found[s].version, files_sha256(found[s].paths), s.licence)
                for s in wanted
            ]
    except OSError as error:
        raise SourceError(
            f"Cannot gather the sources: {error}. ZHENGZI_HOME must be a writable folder with room."
        ) from error
    files = {path.name: path for source in wanted for path in found[source].paths}
    return Sources(files, debian + python)


def _find(
    source: DebianSource, folder: Path | None, cache: Path, progress: Callable[[str], object]
) -> _Found | None:
    if folder:
        if debs := _debs(source, folder):
            return _unpack(source, max(debs, key=lambda p: p.stat().st_mtime), cache, progress)
        if paths := _loose_files(source, folder, "**"):
            return _Found(paths, "unknown")
    if paths := _loose_files(source, Path("/"), source.folder):
        return _Found(paths, apt.installed_version(source.package))
    return _unpacked_before(source, cache)


def _debs(source: DebianSource, folder: Path) -> list[Path]:
    return [*folder.rglob(f"{source.package}_*.deb"), *folder.rglob(f"{source.package}.deb")]


def _loose_files(source: DebianSource, root: Path, pattern: str) -> list[Path]:
    matches = [sorted(root.glob(f"{pattern}/{name}")) for name in source.files]
    return [paths[0] for paths in matches] if all(matches) else []


def _unpacked_before(source: DebianSource, cache: Path) -> _Found | None:
    paths = [cache / source.package / name for name in source.files]
    try:
        receipt = json.loads((cache / source.package / _RECEIPT).read_bytes())
        return (
            _Found(paths, receipt["version"]) if receipt["sha256"] == files_sha256(paths) else None
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _download(
    sources: list[DebianSource], mirror: str | None, cache: Path, progress: Callable[[str], object]
) -> dict[DebianSource, _Found]:
    folder, packages = cache / "download", [source.package for source in sources]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    try:
        if mirror:
            mirrors.download(mirror, packages, folder, progress)
        else:
            apt.download(packages, folder, progress)
        return {s: _unpack(s, _debs(s, folder)[0], cache, progress) for s in sources}
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _unpack(
    source: DebianSource, package: Path, cache: Path, progress: Callable[[str], object]
) -> _Found:
    """Files are renamed into place, because another build may be reading the earlier ones."""
    progress(f"Unpacking {source.package}")
    folder, staging = cache / source.package, cache / "unpacking"
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir()
    version = deb.unpack(package, source.files, staging)
    folder.mkdir(exist_ok=True)
    paths = [(staging / name).replace(folder / name) for name in source.files]
    staging.rmdir()
    (folder / _RECEIPT).write_text(json.dumps({"version": version, "sha256": files_sha256(paths)}))
    return _Found(paths, version)


def _not_in_folder(folder: Path, missing: list[DebianSource]) -> SourceError:
    names = ", ".join(f"{source.package} ({', '.join(source.files)})" for source in missing)
    return SourceError(
        f"{folder} lacks {names}. Put each package's .deb or its unpacked files there, "
        "or add --mirror URL."
    )


def _python_provenance(source: PythonSource) -> Provenance:
    digest = files_sha256(package_files(source.package or source.distribution, source.files))
    version = importlib.metadata.version(source.distribution)
    return Provenance(source.distribution, version, digest, source.licence)
