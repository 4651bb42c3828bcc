"""Downloading packages with the machine's own apt, which needs no root for it."""

import shutil
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

from zhengzi_index.errors import SourceError

WAYS_OUT = (
    "Give `zhengzi index build` either --mirror URL (any Debian mirror) or --sources DIR "
    "(a folder with the .deb files, or with their unpacked contents)."
)


def installed_version(package: str) -> str:
    """Return the version that dpkg has installed, or "unknown"."""
    if not shutil.which("dpkg-query"):
        return "unknown"
    return _run(["dpkg-query", "--show", "--showformat=${Version}", package]).stdout or "unknown"


def download(packages: Sequence[str], folder: Path, progress: Callable[[str], object]) -> None:
    """Put each package's .deb in `folder`. Apt checks the archive's signature and the hashes."""
    names = ", ".join(packages)
    if not shutil.which("apt-get"):
        raise SourceError(
            f"The index needs the Debian packages {names}, and this machine has no apt. {WAYS_OUT}"
        )
    progress(f"Downloading {names} with apt")
    apt = ["apt-get", "-q", "-o", f"Dir::Cache={folder / 'cache'}"]
    for path in ("cache/archives/partial", "lists/partial"):
        (folder / path).mkdir(parents=True, exist_ok=True)
    if _run([*apt, "download", *packages], folder).returncode == 0:
        return

    progress("Fetching apt's package lists, as the machine's own are absent or stale")
    apt += ["-o", f"Dir::State::Lists={folder / 'lists'}"]
    # One broken third-party repository fails the update, yet leaves the lists that matter.
    update = _run([*apt, "update"], folder)
    result = _run([*apt, "download", *packages], folder)
    if result.returncode:
        said = update.stderr.splitlines()[:2] + result.stderr.splitlines()[-2:]
        raise SourceError(
            f"apt could not download {names}: {' '.join(said)}\n"
            f"Check the network (on Ubuntu, also that universe is enabled). {WAYS_OUT}"
        )


def _run(command: list[str], folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
    )
