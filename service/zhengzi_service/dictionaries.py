"""The two dictionaries that `zhengzi dict` can edit: a server's, and a file."""

import json
import re
from collections.abc import Sequence
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from zhengzi.dictionary.entry import MAX_ENTRIES, Entry, too_many
from zhengzi.dictionary.file import read_entries, save_entries
from zhengzi_index.atomic import beside, locked
from zhengzi_index.errors import InputError
from zhengzi_service.jobs.client import ServerError

#: A full dictionary is stored in well under this.
_TIMEOUT_SECONDS = 120


class ServerDictionary:
    """The live dictionary, through `/v1/dictionary`."""

    def __init__(self, url: str, secret: str) -> None:
        self._server, self._secret = (url if "://" in url else f"http://{url}").rstrip("/"), secret
        if not re.fullmatch(r"https?://[^@?#\s]+", self._server):
            raise InputError("--server must be a URL such as http://127.0.0.1:8000")
        if not re.fullmatch("[ -~]*", secret):
            raise InputError("the admin token must be printable ASCII")

    def entries(self) -> list[Entry]:
        """Return every entry."""
        return [Entry(**fields) for fields in self._call("GET")["entries"]]

    def put(self, entries: Sequence[Entry], replace: bool = False) -> dict[str, int]:
        """Store entries, and count what happened."""
        body = json.dumps({"entries": [entry.to_dict() for entry in entries]}, ensure_ascii=False)
        return dict(self._call("PUT" if replace else "POST", body=body.encode()))

    def remove(self, entry: Entry) -> dict[str, int]:
        """Remove an entry, which must be there."""
        return dict(self._call("DELETE", "?" + urlencode(entry.to_dict())))

    def _call(self, method: str, query: str = "", body: bytes | None = None) -> Any:
        headers = {"Content-Type": "application/json; charset=utf-8"}
        try:
            request = Request(f"{self._server}/v1/dictionary{query}", body, headers, method=method)
            if self._secret:
                request.add_unredirected_header("Authorization", f"Bearer {self._secret}")
            with urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
                return json.load(response)
        except HTTPError as error:
            with error:
                ours = error.headers.get_content_type() == "application/problem+json"
                detail = json.load(error)["detail"] if ours else error.reason
            advice = " (set ZHENGZI_ADMIN_TOKEN)" * (error.code == 401)
            raise ServerError(f"{self._server} answered {error.code}: {detail}{advice}") from None
        except (OSError, HTTPException, ValueError) as error:
            cause = error.reason if isinstance(error, URLError) else error
            raise ServerError(
                f"cannot use {self._server}: {cause}. Pass --server URL, or --file FILE to edit a "
                "dictionary file"
            ) from None


class FileDictionary:
    """A dictionary file, which a first change creates. Rewriting it drops its comments."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def entries(self) -> list[Entry]:
        """Return every entry."""
        return read_entries(self._path)

    def put(self, entries: Sequence[Entry], replace: bool = False) -> dict[str, int]:
        """Store entries, and count what happened."""
        return self._change({entry.identity: entry for entry in entries}, replace)

    def remove(self, entry: Entry) -> dict[str, int]:
        """Remove an entry, which must be there."""
        return self._change({}, False, entry.identity)

    def _change(self, puts: dict[str, Entry], replace: bool, gone: str = "") -> dict[str, int]:
        try:
            with locked(beside(self._path, "lock"), lambda message: None):
                filled = self._path.exists() and self._path.stat().st_size
                old = {entry.identity: entry for entry in self.entries()} if filled else {}
                new = puts if replace else old | puts
                if gone and not new.pop(gone, None):
                    raise InputError("the dictionary has no such entry")
                if len(new) > MAX_ENTRIES:
                    raise too_many()
                save_entries(self._path, new.values())
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None
        return {
            "added": len(new.keys() - old.keys()),
            "changed": sum(old.get(identity, entry) != entry for identity, entry in new.items()),
            "removed": len(old.keys() - new.keys()),
        }
