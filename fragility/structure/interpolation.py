"""Linear interpolation along the last axis of many rows at once, which `np.interp` cannot do."""

import numpy as np

from fragility.quantities import Floats, Integers


def either_side(rows: Floats, after: Integers) -> tuple[Floats, Floats]:
    """Each row's values just before its own place in `after`, and at it."""
    flat = rows.ravel()
    index = np.arange(0, flat.size, rows.shape[-1]).reshape(rows.shape[:-1]) + after
    return flat[index - 1], flat[index]


def first_passing(use: Floats) -> Floats:
    """The step at which each row first reaches 1; infinite if it never does."""
    after = np.maximum((use >= 1).argmax(axis=-1), 1)
    low, high = either_side(use, after)
    step = after - (high - 1) / np.maximum(high - low, 1e-12)
    return np.where(high >= 1, np.maximum(step, 0), np.inf)


def at_step(values: Floats, step: Floats) -> Floats:
    """Each row's value at its own step, or at the last if that comes first."""
    step = np.minimum(step, values.shape[-1] - 1)
    before = np.minimum(step.astype(np.intp), values.shape[-1] - 2)
    low, high = either_side(values, before + 1)
    return np.asarray(low + (step - before) * (high - low))


class Crossing:
    """Where each row first reaches each of its targets, held to the row's ends."""

    def __init__(self, rows: Floats, targets: Floats | float) -> None:
        rising = np.maximum.accumulate(rows, axis=-1).ravel()
        width = rows.shape[-1]
        start = np.arange(0, rising.size, width).reshape(*rows.shape[:-1], 1)
        index = np.broadcast_to(start, np.broadcast_shapes(start.shape, np.shape(targets))).copy()
        remaining = width - 1
        while remaining > 1:
            half = remaining // 2
            index += half * (rising[index + half] < targets)
            remaining -= half
        below, above = rising[index], rising[index + 1]
        self._shape, self._index = rows.shape, index
        self._share = np.clip((targets - below) / np.maximum(above - below, 1e-100), 0, 1)
        self.reached = above >= targets

    def of(self, values: Floats) -> Floats:
        flat = np.broadcast_to(values, self._shape).ravel()
        below = flat[self._index]
        return np.asarray(below + self._share * (flat[self._index + 1] - below))
