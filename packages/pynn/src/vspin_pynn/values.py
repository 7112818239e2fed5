"""The many ways to give a value in PyNN, brought down to numbers and arrays."""

import copy
import math
from numbers import Real
from typing import Any

import numpy as np
from lazyarray import larray
from numpy.typing import NDArray
from pyNN import errors, random
from pyNN.parameters import ArrayParameter, LazyArray
from pyNN.random import NumpyRNG, RandomDistribution, available_distributions

from .exceptions import ConfigurationException, both
from .portability import not_on_board

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

available_distributions.setdefault("exponential_clipped", ("beta", "low", "high"))
_DRAWN_BY_A_BOARD = (
    "uniform",
    "uniform_int",
    "normal",
    "normal_clipped",
    "normal_clipped_to_boundary",
    "exponential",
    "exponential_clipped",
)
_WrongLength = both(errors.InvalidDimensionsError, ValueError)
#: What the names in a connector's, a weight's or a delay's expression mean.
EXPRESSION_NAMES = {**vars(np), "numpy": np, "math": math}


class NativeRNG(random.NativeRNG):
    """sPyNNaker's seeds NumPy's global generator."""

    def __init__(self, seed_value: int | None = None, *, seed: int | None = None) -> None:
        if seed_value is None:
            not_on_board("NativeRNG without a seed as its first argument", "Give the target population a seed")
        else:
            np.random.seed(seed_value)
        super().__init__(seed if seed_value is None else seed_value)


def own_rng(rng: Any, fallback: NumpyRNG) -> Any:
    """A generator that the user seeded stays in charge. Any other gives way to `fallback`, so that --seed repeats."""
    if rng is None or rng.seed is None:
        return fallback
    return NumpyRNG(rng.seed) if isinstance(rng, random.NativeRNG) else rng


def is_seeded(rng: Any) -> bool:
    return rng is not None and rng.seed is not None


def is_drawn_by_board(value: Any) -> bool:
    """Whether a board's cores would work the value out. The host works out the rest."""
    return value.name in _DRAWN_BY_A_BOARD if isinstance(value, RandomDistribution) else isinstance(value, Real)


def has_own_seed(rng: Any) -> bool:
    """To sPyNNaker, a NativeRNG is no generator at all."""
    return is_seeded(rng) and not isinstance(rng, NativeRNG)


def draw_seed(rng: Any) -> int:
    return int(rng.next(None, "uniform_int", {"low": 0, "high": 2**31 - 1}))


def draw(distribution: RandomDistribution, count: int, fallback: NumpyRNG) -> Floats:
    rng = own_rng(distribution.rng, fallback)
    if distribution.name == "exponential_clipped":
        return _clipped_exponential(rng.next(count, "uniform", {"low": 0, "high": 1}), **distribution.parameters)
    return np.asarray(rng.next(count, distribution.name, distribution.parameters), dtype=float)


def _clipped_exponential(uniform: Floats, beta: float, low: float, high: float) -> Floats:
    """By inversion, which gives what drawing again would."""
    low = max(low, 0)
    if beta <= 0 or high < low:
        raise ConfigurationException("exponential_clipped needs a beta above 0, and a high of at least low and 0")
    return np.asarray(low - beta * np.log1p(uniform * np.expm1((low - high) / beta)))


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
    if numbers.shape == (count, 1):
        # As `get` returns a Poisson source's values.
        numbers = numbers[:, 0]
    if numbers.shape not in ((), (1,), (count,)):
        raise _WrongLength(f"{name} has the shape {numbers.shape}, and there are {count} neurons")
    return np.broadcast_to(numbers, (count,)).astype(float)


def lists_per_neuron(name: str, value: Any, count: int) -> NDArray[np.object_]:
    """An array of arrays, from one list for all, one for each, or a function of the index."""
    if callable(value):
        value = value.evaluate() if isinstance(value, larray) else _call_with_indices(value, count)
    if isinstance(value, Real | ArrayParameter) or len(value) == 0 or isinstance(value[0], Real):
        value = [value]
    if len(value) not in (1, count):
        raise _WrongLength(f"{name} has {len(value)} lists, and there are {count} neurons")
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


def is_singleton(value: Any) -> bool:
    return isinstance(value, str) or not np.iterable(value)
