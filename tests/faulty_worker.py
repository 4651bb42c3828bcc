"""`zhengzi worker` with a corrector that crashes, hangs or raises on marked queries."""

import ctypes
import os
import signal
import sys

from zhengzi.corrector import Corrector
from zhengzi_service.cli import main

CRASH, HANG, RAISE = "<crash>", "<hang>", "<raise>"


def faulty(correct_batch):
    def wrapper(self, queries, **options):
        if CRASH in queries:
            os.kill(os.getpid(), signal.SIGKILL)
        if HANG in queries:
            ctypes.PyDLL(None).sleep(600)  # keeps the interpreter's lock, as compiled code would
        if RAISE in queries:
            raise ValueError(f"cannot take {queries}")
        return correct_batch(self, queries, **options)

    return wrapper


if __name__ == "__main__":
    Corrector.correct_batch = faulty(Corrector.correct_batch)
    sys.exit(main(["worker", *sys.argv[1:]]))
