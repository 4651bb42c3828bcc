"""Child processes that are replaced when they die, and that never outlive their parent."""

import asyncio
import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import Any

log = logging.getLogger(__name__)

_PR_SET_PDEATHSIG = 1
_POLL_SECONDS = 0.05
#: A child that dies sooner than this waits out the rest, so that a broken one cannot spin.
_SHORTEST_LIFE_SECONDS = 1.0


class Child:
    """It has a session of its own, so Ctrl-C reaches only the parent, which then stops its
    children in order. On Linux it gets `orphan_signal` if the parent is killed."""

    def __init__(
        self, name: str, command: Sequence[str], orphan_signal: signal.Signals, **options: Any
    ) -> None:
        self._name, self._command, self._options = name, command, options
        self._orphan_signal = orphan_signal
        self._prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
        self._parent = os.getpid()
        self._spawn()

    @property
    def running(self) -> bool:
        """Whether the current process has not yet ended."""
        return self._process.poll() is None

    async def keep_alive(self) -> None:
        """Replace the process whenever it ends, until cancelled."""
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            if not self.running and time.monotonic() > self._started + _SHORTEST_LIFE_SECONDS:
                log.warning(
                    "%s ended with status %d: replacing it", self._name, self._process.wait()
                )
                self._spawn()

    async def stop(self, seconds: float) -> None:
        """Ask the process to end, and kill it if it takes longer."""
        self._process.terminate()
        give_up = time.monotonic() + seconds
        while self.running and time.monotonic() < give_up:  # noqa: ASYNC110
            await asyncio.sleep(_POLL_SECONDS)
        self._process.kill()
        self._process.wait()

    def _spawn(self) -> None:
        self._started = time.monotonic()
        self._process = subprocess.Popen(
            self._command,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=self._bind_to_parent if self._prctl else None,
            **self._options,
        )

    def _bind_to_parent(self) -> None:
        if self._prctl:
            self._prctl(_PR_SET_PDEATHSIG, int(self._orphan_signal))
        if os.getppid() != self._parent:
            os._exit(1)
