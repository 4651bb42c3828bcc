"""Where zhengzi keeps its files."""

import os
from pathlib import Path

import platformdirs


def data_home() -> Path:
    """Return `ZHENGZI_HOME`, or else the user's data directory. It may not exist yet."""
    return _absolute(os.environ.get("ZHENGZI_HOME") or platformdirs.user_data_dir("zhengzi"))


def index_path(explicit: str | Path | None = None) -> Path:
    """Return the index to use: the one named, or `ZHENGZI_INDEX`, or the default one."""
    return _absolute(explicit or os.environ.get("ZHENGZI_INDEX") or data_home() / "index")


def _absolute(path: str | Path) -> Path:
    return Path(path).expanduser().absolute()
