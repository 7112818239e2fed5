"""Which neurons `population[...]` stands for."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from .errors import warn
from .exceptions import both
from .portability import not_on_board
from .values import Indices

_OutOfRange = both(IndexError, TypeError)


def select(selector: Any, size: int) -> Indices:
    """In the order given, repeats included."""
    if selector is None or isinstance(selector, slice):
        return np.arange(size)[selector or slice(None)]
    if isinstance(selector, Real):
        return _within(np.array([int(float(selector))]), size)
    if not isinstance(selector, Iterable) or isinstance(selector, str):
        raise TypeError(f"Select neurons by a number, a slice, a list of indices or a mask, not {selector!r}")
    items = selector if isinstance(selector, np.ndarray) else np.array(list(selector))
    if items.dtype == bool:
        if len(items) != size:
            warn(f"The mask has {len(items)} entries for {size} neurons: missing ones count as False")
        return np.flatnonzero(items[:size])
    if items.ndim != 1 or items.dtype.kind not in "iufO":
        raise TypeError(f"A list of neurons holds indices or truth values, not {selector!r}")
    indices = items.astype(np.intp)
    found = _within(indices, size)
    if (indices < 0).any():
        not_on_board("a negative index in a list of neurons", "Add the size to it")
    return found


def _within(indices: Indices, size: int) -> Indices:
    outside = indices[(indices < -size) | (indices >= size)]
    if len(outside) > 0:
        raise _OutOfRange(f"There is no neuron {outside[0]} among {size}")
    return np.where(indices < 0, indices + size, indices)
