"""The connectors whose pattern repeats across a grid, with their arguments read as a board reads them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pyNN.random import NumpyRNG, RandomDistribution
from pyNN.standardmodels import StandardSynapseType

from .connectors import Connector, Progress
from .errors import warn
from .exceptions import ConfigurationException, SynapticConfigurationException
from .link import Message
from .portability import Refusal, not_on_board
from .simulator import current
from .synapses import Synapse
from .values import Floats, Indices, draw

if TYPE_CHECKING:
    from .populations import Population

Pair = tuple[int, int]


class LocalSynapse(Synapse, StandardSynapseType):
    """Its connector has the weights, and its target's cores keep them in their own memory."""

    def __init__(self, delay: float | None = None) -> None:
        super().__init__(0.0, delay)

    def to_file(self) -> Message:
        return {"type": "Convolution" if isinstance(self, Convolution) else "PoolDense"}


class Convolution(LocalSynapse):
    pass


class PoolDense(LocalSynapse):
    pass


def _matrix(values: Any, shape: Sequence[int], name: str, rng: NumpyRNG | None = None) -> Floats:
    """From one number, a distribution, or as many numbers as `shape` holds."""
    count = math.prod(shape)
    if isinstance(values, RandomDistribution):
        return draw(values, count, rng or current().rng).reshape(shape)
    numbers = _numbers(values, name)
    if numbers.ndim > 0 and numbers.size != count:
        raise SynapticConfigurationException(f"{name} has {numbers.size} numbers. Give {count}, as {tuple(shape)}.")
    return np.resize(numbers, shape)


def _numbers(values: Any, name: str) -> Floats:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise SynapticConfigurationException(f"{name} must hold numbers, in rows of one length") from None


def _pair(given: Any, name: str, least: int = 1) -> Pair:
    """One number serves both axes, and a tuple of one leaves 1 for the second."""
    sides = [given, given] if np.ndim(given) == 0 else [*given, 1] if len(given) == 1 else list(given)
    if len(sides) != 2 or not all(isinstance(side, int | np.integer) and side >= least for side in sides):
        raise SynapticConfigurationException(f"{name} must be one or two whole numbers from {least}, not {given!r}")
    return int(sides[0]), int(sides[1])


class LocalConnector(Connector):
    """Its pairs give x and then y. Positive and negative weights go to a receptor each."""

    def __init__(self, pool_shape: Any, pool_stride: Any, positive: str, negative: str, **options: Any) -> None:
        super().__init__(**options)
        if pool_shape is None and pool_stride is not None:
            raise SynapticConfigurationException("pool_stride needs a pool_shape")
        self._pool_shape = (1, 1) if pool_shape is None else _pair(pool_shape, "pool_shape")
        self._pool_stride = self._pool_shape if pool_stride is None else _pair(pool_stride, "pool_stride")
        self.positive_receptor_type, self.negative_receptor_type = positive, negative

    def to_file(self, pre: Population, post: Population) -> Message:
        return {
            "pool_shape": self._pool_shape,
            "pool_stride": self._pool_stride,
            "negative_receptor_type": self.negative_receptor_type,
        }

    def refusals(self) -> Iterator[Refusal]:
        yield from ()

    def _plane(self, population: Population) -> Pair:
        if len(population.grid or ()) != 2:
            raise ConfigurationException(f"{type(self).__name__} needs {population.label!r} to have structure=Grid2D()")
        return _pair(population.grid, "The shape")


class ConvolutionConnector(LocalConnector):
    def __init__(
        self,
        kernel_weights: Any,
        kernel_shape: Any = None,
        strides: Any = None,
        padding: Any = None,
        pool_shape: Any = None,
        pool_stride: Any = None,
        positive_receptor_type: str = "excitatory",
        negative_receptor_type: str = "inhibitory",
        safe: bool = True,
        verbose: bool = False,
        callback: Progress = None,
        filter_edges: bool = True,
    ) -> None:
        receptors = (positive_receptor_type, negative_receptor_type)
        super().__init__(pool_shape, pool_stride, *receptors, safe=safe, verbose=verbose, callback=callback)
        if any(
            isinstance(each, list | np.ndarray) for each in (kernel_shape, strides, padding, pool_shape, pool_stride)
        ):
            not_on_board("a list as a convolution's shape, stride or padding", "Give a tuple")
        is_drawn = isinstance(kernel_weights, RandomDistribution)
        if not is_drawn and _numbers(kernel_weights, "kernel_weights").ndim == 2:
            kernel_shape = np.shape(kernel_weights)
        self._kernel = _matrix(kernel_weights, _pair(kernel_shape, "kernel_shape"), "kernel_weights")
        self._strides = (1, 1) if strides is None else _pair(strides, "strides")
        self._padding = _pair(padding if np.ndim(padding) else padding or 0, "padding", 0)
        self._filter_edges = filter_edges
        width, height = self._kernel.shape
        if padding is True and (width // 2, height // 2) != (1, 1):
            warn(f"As in sPyNNaker, padding=True pads by 1. To keep the size, give {(width // 2, height // 2)}.")
        if width != height and min(width, height) > 1:
            warn(
                f"As in sPyNNaker, this kernel is {width} wide and {height} high, and its numbers are taken in order, "
                f"{width} to a row. For an image's rows of {width}, give kernel.reshape({width}, {height})."
            )

    @property
    def kernel_weights(self) -> Floats:
        return self._kernel / math.prod(self._pool_shape)

    def get_post_shape(self, shape: Sequence[int]) -> tuple[int, ...]:
        sides = np.array(shape) // self._pool_stride - self._kernel.shape + 1 + 2 * np.array(self._padding)
        return tuple(np.maximum(1, sides // self._strides).tolist())

    def to_file(self, pre: Population, post: Population) -> Message:
        self._plane(pre)
        self._plane(post)
        return {
            "type": "ConvolutionConnector",
            "kernel_weights": self._kernel.reshape(self._kernel.shape[::-1]).tolist(),
            "strides": self._strides,
            "padding": self._padding,
            "filter_edges": bool(self._filter_edges),
            **super().to_file(pre, post),
        }


class PoolDenseConnector(LocalConnector):
    """`weights` are by a pool's x, its y, and then the target."""

    def __init__(
        self,
        weights: Any,
        pool_shape: Any = None,
        pool_stride: Any = None,
        positive_receptor_type: str = "excitatory",
        negative_receptor_type: str = "inhibitory",
        safe: bool = True,
        verbose: bool = False,
        callback: Progress = None,
    ) -> None:
        receptors = (positive_receptor_type, negative_receptor_type)
        super().__init__(pool_shape, pool_stride, *receptors, safe=safe, verbose=verbose, callback=callback)
        self.weights = weights if isinstance(weights, RandomDistribution) else _numbers(weights, "weights")

    @classmethod
    def get_post_pool_shape(cls, pre_shape: Sequence[int], pool_shape: Any = None, pool_stride: Any = None) -> Indices:
        stride = 1 if pool_shape is None else pool_shape if pool_stride is None else pool_stride
        return np.asarray(np.array(pre_shape) // stride)

    def refusals(self) -> Iterator[Refusal]:
        if np.ndim(self.weights) == 0:
            yield "one number or a distribution for a PoolDenseConnector", "Give an array with every weight"

    def to_file(self, pre: Population, post: Population) -> Message:
        shape, stride = np.array(self._plane(pre)), self._pool_stride
        pools = int(np.prod(shape // stride))
        weights = _matrix(self.weights, (pools, post.size), "weights", post.wiring_rng)
        if stride[0] != stride[1] and not (shape % stride).any() and not (shape % stride[::-1]).any():
            warn(f"As on a board, these pools are {stride[1]} wide and {stride[0]} high. Square ones are not swapped.")
            stride = stride[::-1]
        elif stride[0] != stride[1]:
            warn("A board swaps the two sides of these pools, and then reads the wrong weights. Use square pools.")
        order = _order_of_targets(post)
        if (order != post.indices).any():
            warn(
                f"As on a board, which weight reaches which neuron of {post.label!r} depends on its neurons per core. "
                "A target without a grid takes them in order."
            )
        fields = {**super().to_file(pre, post), "pool_stride": stride}
        return {"type": "PoolDenseConnector", "weights": weights[:, order].ravel(), **fields}


def _order_of_targets(post: Population) -> Indices:
    """sPyNNaker cuts out a core's weights with x as the slowest axis, and the core takes x for the fastest."""
    order, shape, tile = post.indices.copy(), post.grid, post.tile
    if shape and tile:
        neurons, weights = post.indices.reshape(shape[::-1]), post.indices.reshape(shape)
        for corner in itertools.product(*(range(0, side, part) for side, part in zip(shape, tile, strict=True))):
            cut = tuple(slice(start, start + part) for start, part in zip(corner, tile, strict=True))
            order[neurons[cut[::-1]].ravel()] = weights[cut].ravel()
    return order


class KernelConnector(Connector):
    """Makes ordinary synapses. Its pairs give the row and then the column."""

    def __init__(
        self,
        shape_pre: Sequence[int],
        shape_post: Sequence[int],
        shape_kernel: Sequence[int],
        weight_kernel: Any = None,
        delay_kernel: Any = None,
        shape_common: Sequence[int] | None = None,
        pre_sample_steps_in_post: Sequence[int] | None = None,
        pre_start_coords_in_post: Sequence[int] | None = None,
        post_sample_steps_in_pre: Sequence[int] | None = None,
        post_start_coords_in_pre: Sequence[int] | None = None,
        safe: bool = True,
        space: None = None,
        verbose: bool = False,
        callback: Progress = None,
    ) -> None:
        super().__init__(safe=safe, callback=callback, verbose=verbose)
        if space is not None:
            raise NotImplementedError("A KernelConnector's space is not supported, here or in sPyNNaker")
        if shape_common is not None and tuple(shape_common) != tuple(shape_pre):
            warn("As in sPyNNaker, shape_common has no effect")
        pairs = {
            "shape_pre": shape_pre,
            "shape_post": shape_post,
            "shape_kernel": shape_kernel,
            "pre_sample_steps_in_post": pre_sample_steps_in_post,
            "pre_start_coords_in_post": pre_start_coords_in_post,
            "post_sample_steps_in_pre": post_sample_steps_in_pre,
            "post_start_coords_in_pre": post_start_coords_in_pre,
        }
        self._rule: Message = {name: _pair(each, name, 0) for name, each in pairs.items() if each is not None}
        height, width = shape = self._rule["shape_kernel"]
        for name, values in {"weight_kernel": weight_kernel, "delay_kernel": delay_kernel}.items():
            if values is None:
                continue
            if np.shape(values) not in ((), shape):
                raise ConfigurationException(f"{name} has the shape {np.shape(values)}, and the kernel {shape}")
            self._rule[name] = _matrix(values, shape, name).tolist()
        self.caption = f"KernelConnector(shape_kernel[{width},{height}])"

    @property
    def rule(self) -> Message:
        return {"type": "KernelConnector", **self._rule}
