import numpy as np
from numpy.typing import NDArray

def page_slots() -> int: ...
def mix(keys: NDArray[np.uint64], hashes: NDArray[np.uint64]) -> None: ...
def locate(hashes: NDArray[np.uint64], page_count: int, pages: NDArray[np.int64]) -> None: ...
def insert(
    table: NDArray[np.uint32],
    rows: NDArray[np.int64],
    hashes: NDArray[np.uint64],
    codes: NDArray[np.uint16],
) -> bool: ...
def find(
    table: NDArray[np.uint32],
    rows: NDArray[np.int64],
    hashes: NDArray[np.uint64],
    codes: NDArray[np.uint32],
) -> None: ...
