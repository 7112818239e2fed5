"""The many ways to give a value in PyNN, brought down to numbers and arrays."""

import copy
from numbers import Real
from typing import Any

import numpy as np
from lazyarray import larray
from numpy.typing import NDArray
from pyNN import errors
from pyNN.parameters import ArrayParameter, LazyArray
from pyNN.random import NativeRNG, NumpyRNG, RandomDistribution

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def own_rng(rng: Any, fallback: NumpyRNG) -> Any:
    """A generator that the user seeded stays in charge. Any other gives way to `fallback`, so that --seed repeats."""
    if rng is None or rng.seed is None:
        return fallback
    return NumpyRNG(rng.seed) if isinstance(rng, NativeRNG) else rng


def is_seeded(rng: Any) -> bool:
    return rng is not None and rng.seed is not None


def draw_seed(rng: Any) -> int:
    return int(rng.next(None, "uniform_int", {"low": 0, "high": 2**31 - 1}))


def draw(distribution: RandomDistribution, count: int, fallback: NumpyRNG) -> Floats:
    rng = own_rng(distribution.rng, fallback)
    return np.asarray(rng.next(count, distribution.name, distribution.parameters), dtype=float)


def per_neuron(name: str, value: Any, count: int, fallback: NumpyRNG) -> Floats:
    """From a number, a list, a random distribution, a function of the index or a lazy array."""
    if isinstance(value, RandomDistribution):
        return draw(value, count, fallback)
    if callable(value):
        lazy = copy.copy(value) if isinstance(value, larray) else LazyArray(value)
        lazy.shape = (count,)
        value = lazy.evaluate()
    try:
        numbers = np.asarray(value)
    except ValueError:
        numbers = np.asarray(None)
    if numbers.dtype.kind not in "biuf":
        raise errors.InvalidParameterValueError(f"{name} must be a number, or one for each neuron, not {value!r}")
    if numbers.shape not in ((), (1,), (count,)):
        raise errors.InvalidDimensionsError(f"{name} has the shape {numbers.shape}, and there are {count} neurons")
    return np.broadcast_to(numbers, (count,)).astype(float)


def lists_per_neuron(name: str, value: Any, count: int) -> NDArray[np.object_]:
    """An array of arrays, from one list for all, one for each, or a function of the index."""
    if callable(value):
        value = value.evaluate() if isinstance(value, larray) else _call_with_indices(value, count)
    if isinstance(value, Real | ArrayParameter) or len(value) == 0 or isinstance(value[0], Real):
        value = [value]
    if len(value) not in (1, count):
        raise errors.InvalidDimensionsError(f"{name} has {len(value)} lists, and there are {count} neurons")
    lists = np.empty(len(value), dtype=object)
    for index, entry in enumerate(value):
        lists[index] = np.array(entry.value if isinstance(entry, ArrayParameter) else entry, dtype=float).ravel()
    return np.broadcast_to(lists, (count,)).copy()


def _call_with_indices(function: Any, count: int) -> Any:
    """PyNN passes all the indices at once, but functions of one index are common."""
    try:
        result = function(np.arange(count))
    except (TypeError, ValueError):
        result = None
    if isinstance(result, list | np.ndarray) and len(result) == count:
        return result
    return [function(index) for index in range(count)]


def file_form(values: NDArray[Any]) -> object:
    """What all neurons share is sent once: vspin folds such a parameter into the code."""
    first = values[0]
    if values.dtype == object:
        return first if all(entry is first for entry in values) else list(values)
    return float(first) if (values == first).all() else values
