"""Weights and delays: as one number or distribution for vspin to apply, or worked out for each connection."""

import copy
from numbers import Real
from typing import Any

import numpy as np
from lazyarray import larray
from pyNN import errors
from pyNN.core import IndexBasedExpression
from pyNN.parameters import LazyArray
from pyNN.random import RandomDistribution

from .portability import plain_pynn
from .values import EXPRESSION_NAMES, Floats, draw, is_seeded
from .wiring import Pairs


def uniform_form(value: Any) -> object | None:
    """The file form of a value that is the same rule for every connection, or else None."""
    if isinstance(value, RandomDistribution):
        return {"distribution": value.name, **{name: float(number) for name, number in value.parameters.items()}}
    if isinstance(value, Real) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return float(value)
    return None


def seeded_generator(value: Any) -> Any:
    return value.rng if isinstance(value, RandomDistribution) and is_seeded(value.rng) else None


def per_connection(name: str, value: Any, pairs: Pairs, projection: Any) -> Floats:
    """From a distribution, a list, a matrix of pre by post, or an expression in distance or in the indices."""
    count = len(pairs.pre)
    if isinstance(value, RandomDistribution):
        return draw(value, count, projection.rng)
    if isinstance(value, IndexBasedExpression):
        expression = copy.copy(value)
        expression.projection = projection
        with plain_pynn():
            return np.broadcast_to(expression(pairs.pre, pairs.post), count).astype(float)
    if isinstance(value, larray) and not callable(value.base_value):
        lazy = copy.copy(value)
        lazy.shape = lazy.shape or (count,)
        value = lazy.evaluate()
    elif isinstance(value, str) or callable(value):
        return _of_distance(value, pairs, projection)
    numbers = np.asarray(value, dtype=float)
    if numbers.shape == projection.shape:
        return np.asarray(numbers[pairs.pre, pairs.post])
    if numbers.shape in ((count,), (1,), ()):
        return np.broadcast_to(numbers, count).copy()
    raise errors.InvalidDimensionsError(
        f"{name} has the shape {numbers.shape}. Give one value, {count} values or a matrix of {projection.shape}."
    )


def _of_distance(function: Any, pairs: Pairs, projection: Any) -> Floats:
    distances = np.empty(len(pairs.pre))
    sources, targets = projection.pre.coordinates.T, projection.post.coordinates.T
    order = np.argsort(pairs.post, kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(pairs.post[order])) + 1) if len(order) else ():
        distances[group] = projection.space.distances(sources[pairs.pre[group]], targets[pairs.post[group[0]]])
    if isinstance(function, str):
        result = eval(function, {**EXPRESSION_NAMES, "d": distances})
    else:
        result = LazyArray(function)(LazyArray(distances)).evaluate()
    return np.broadcast_to(result, distances.shape).astype(float)
