"""Memory-mapped arrays: the workers of a machine share their pages."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray


def load_array(folder: Path, name: str) -> NDArray[Any]:
    """Map `name.npy` for reading."""
    return np.asarray(np.load(folder / f"{name}.npy", mmap_mode="r", allow_pickle=False))


def save_arrays(folder: Path, **arrays: NDArray[Any]) -> None:
    """Write each array under its name."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", np.ascontiguousarray(array), allow_pickle=False)
