"""A small feed-forward network. It scores one row at a time, so a batch never changes a score."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


class Network:
    """Two rectified layers and one output. `weights` alternates matrices and biases."""

    def __init__(self, weights: Sequence[Floats]) -> None:
        arrays = [np.ascontiguousarray(array, np.float32) for array in weights]
        self._first, self._first_bias, self._second, self._second_bias = arrays[:4]
        self._output = arrays[4].ravel()
        self._output_bias = float(arrays[5][0])
        self._hidden, self._inner = np.zeros_like(arrays[1]), np.zeros_like(arrays[3])
        self.inputs = len(arrays[0])

    def score(self, rows: Floats, row: int) -> float:
        """Return the output for one row of inputs."""
        _layer(rows[row], self._first, self._first_bias, self._hidden)
        _layer(self._hidden, self._second, self._second_bias, self._inner)
        total = self._output_bias
        for unit in range(self._inner.shape[0]):
            total += self._inner[unit] * self._output[unit]
        return total


def _layer(inputs: Floats, weights: Floats, bias: Floats, out: Floats) -> None:
    units = out.shape[0]
    for unit in range(units):
        out[unit] = bias[unit]
    for source in range(weights.shape[0]):
        value = inputs[source]
        if value != 0:
            for unit in range(units):
                out[unit] += value * weights[source, unit]
    for unit in range(units):
        out[unit] = max(out[unit], 0)
