"""Finds the index to use, building the default one when it is first needed."""

from pathlib import Path

from zhengzi_index.home import index_path
from zhengzi_index.manifest import has_manifest


def ready_index(named: str | Path | None = None) -> Path:
    """Return the index's folder. A named one is never built: a mistyped path is an error."""
    folder = index_path(named)
    if not named and not has_manifest(folder):
        from zhengzi_index.build.default import ensure_index

        ensure_index(folder)
    return folder
