"""Downloading packages from a Debian mirror, without apt.

Hashes are checked from the Release file down. Its signature is not, so use HTTPS.
"""

import gzip
import hashlib
import http.client
import lzma
import re
import urllib.parse
import urllib.request
from collections.abc import Callable, Sequence
from pathlib import Path

from zhengzi_index.errors import SourceError
from zhengzi_index.sources.deb import parse_fields

_SUITE = "dists/stable"
#: The data files are the same on every little-endian machine.
_LIST = "main/binary-amd64/Packages"
_DECOMPRESS: dict[str, Callable[[bytes], bytes]] = {".xz": lzma.decompress, ".gz": gzip.decompress}
#: How long a mirror may stay silent.
_TIMEOUT_SECONDS = 60


def download(
    mirror: str, packages: Sequence[str], folder: Path, progress: Callable[[str], object]
) -> None:
    """Put each package's .deb, from the stable release, in `folder`."""
    if not mirror.startswith(("http://", "https://")):
        raise SourceError(
            "--mirror needs an http:// or https:// URL, the folder that holds dists/."
        )
    progress("Fetching the mirror's package list")
    listing = _package_list(mirror)
    for package in packages:
        found = re.search(rf"^Package: {re.escape(package)}\n(?:.+\n?)*", listing, re.MULTILINE)
        fields = parse_fields(found[0]) if found else {}
        if not {"Filename", "SHA256"} <= fields.keys():
            raise SourceError(f"The mirror does not list {package}. Try another Debian mirror.")
        progress(f"Downloading {package}")
        content = _fetch(mirror, fields["Filename"], fields["SHA256"])
        (folder / f"{package}_mirror.deb").write_bytes(content)


def _package_list(mirror: str) -> str:
    release = _fetch(mirror, f"{_SUITE}/Release").decode(errors="replace")
    for suffix, decompress in _DECOMPRESS.items():
        line = rf"^ ([0-9a-f]{{64}}) +\d+ {re.escape(_LIST + suffix)}$"
        if found := re.search(line, release, re.MULTILINE):
            content = _fetch(mirror, f"{_SUITE}/{_LIST}{suffix}", found[1])
            return decompress(content).decode(errors="replace")
    raise SourceError(f"The mirror's {_SUITE}/Release lists no {_LIST}. Is it a Debian mirror?")


def _fetch(mirror: str, path: str, sha256: str | None = None) -> bytes:
    url = f"{mirror.rstrip('/')}/{urllib.parse.quote(path)}"
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            content: bytes = response.read()
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise SourceError(
            f"Cannot fetch {path} from the mirror: {error}. "
            "--mirror takes the URL of the folder that holds dists/ and pool/."
        ) from error
    if sha256 and hashlib.sha256(content).hexdigest() != sha256:
        raise SourceError(
            f"{path} does not match the SHA-256 that the mirror lists for it. "
            "Try again later, or use another mirror."
        )
    return content
