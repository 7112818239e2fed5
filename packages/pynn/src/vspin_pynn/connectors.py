"""PyNN's connectors, taking what sPyNNaker's take, and sPyNNaker's own."""

from __future__ import annotations

import functools
import itertools
import os
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any

import numpy as np
from pyNN import connectors
from pyNN.core import IndexBasedExpression
from pyNN.recording.files import BaseFile, StandardTextFile

from .errors import warn
from .exceptions import ConfigurationException, InvalidParameterType, both
from .portability import FixedOnceUsed, not_on_board
from .values import EXPRESSION_NAMES, Floats

Progress = Callable[[float], None] | None


class Connector(FixedOnceUsed, connectors.Connector):
    """The base of those that this simulator offers."""

    #: How sPyNNaker writes it in a projection's label, with the connector for `{0}`.
    caption = ""

    def __init__(self, *args: Any, verbose: bool = False, **options: Any) -> None:
        if verbose or options.get("callback"):
            warn("A connector's verbose and callback have no effect")
        super().__init__(*args, **options)

    def __repr__(self) -> str:
        return self.caption.format(self) or f"{type(self).__name__}()"


class OneToOneConnector(Connector, connectors.OneToOneConnector):
    def __init__(self, safe: bool = True, callback: Progress = None, verbose: bool = False) -> None:
        super().__init__(safe=safe, callback=callback, verbose=verbose)


class AllToAllConnector(Connector, connectors.AllToAllConnector):
    def __init__(
        self, allow_self_connections: bool = True, safe: bool = True, verbose: bool = False, callback: Progress = None
    ) -> None:
        super().__init__(allow_self_connections, safe=safe, callback=callback, verbose=verbose)


class _Random(Connector):
    """PyNN gives a connector without a generator a fixed seed. On a board it differs from run to run."""

    def __init__(self, *args: Any, rng: Any = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.rng = rng


class FixedProbabilityConnector(_Random, connectors.FixedProbabilityConnector):
    caption = "FixedProbabilityConnector({0.p_connect})"

    def __init__(
        self,
        p_connect: float,
        allow_self_connections: bool | str = True,
        safe: bool = True,
        verbose: bool = False,
        rng: Any = None,
        callback: Progress = None,
    ) -> None:
        super().__init__(p_connect, allow_self_connections, rng=rng, safe=safe, callback=callback, verbose=verbose)


class _FixedNumber(_Random):
    replaces_by_default = False

    def __init__(self, n: Any, *in_order: Any, **options: Any) -> None:
        if in_order and not self.replaces_by_default:
            not_on_board(f"further arguments of {type(self).__name__} without their names", "Name all but n")
        order = ("allow_self_connections", "with_replacement", "rng", "safe", "verbose", "callback")
        options = dict(**dict(zip(order[: len(in_order)], in_order, strict=True)), **options)
        replaces = options.pop("with_replacement", None)
        super().__init__(
            _whole_count(n),
            options.pop("allow_self_connections", True),
            self.replaces_by_default if replaces is None else replaces,
            **options,
        )


def _whole_count(n: Any) -> Any:
    """Scripts work counts out in floating point."""
    if not isinstance(n, float | np.number):
        return n
    if abs(n - round(float(n))) >= 1e-3:
        raise both(ConfigurationException, TypeError)(f"The number of connections must be whole, not {n}")
    return round(float(n))


class FixedNumberPreConnector(_FixedNumber, connectors.FixedNumberPreConnector):
    caption = "FixedNumberPreConnector({0.n})"


class FixedNumberPostConnector(_FixedNumber, connectors.FixedNumberPostConnector):
    caption = "FixedNumberPostConnector({0.n})"


class FixedTotalNumberConnector(_FixedNumber, connectors.FixedTotalNumberConnector):
    caption = "MultapseConnector({0.n})"
    replaces_by_default = True


class DistanceDependentProbabilityConnector(_Random, connectors.DistanceDependentProbabilityConnector):
    caption = "DistanceDependentProbabilityConnector({0.d_expression})"

    def __init__(
        self,
        d_expression: Any,
        allow_self_connections: bool = True,
        n_connections: None = None,
        rng: Any = None,
        **options: Any,
    ) -> None:
        _refuse_n_connections(n_connections)
        super().__init__("d", allow_self_connections, rng=rng, **options)
        self.d_expression = d_expression
        if callable(d_expression):
            not_on_board("a function as d_expression", "Give the expression as text")
            self.distance_function = d_expression
        else:
            self.distance_function = functools.partial(_of_distances, compile(d_expression, "d_expression", "eval"))


def _of_distances(code: CodeType, distances: Any) -> Any:
    """Adds the expression to a copy of PyNN's lazy array, so that it meets real arrays."""
    probabilities = distances + 0
    probabilities.apply(lambda d: eval(code, {**EXPRESSION_NAMES, "d": d}) + np.zeros(np.shape(d)))
    return probabilities


class DisplacementDependentProbabilityConnector(_Random, connectors.DisplacementDependentProbabilityConnector):
    pass


class _IndexText(IndexBasedExpression):
    """sPyNNaker takes the probability as the text of an expression in i and j."""

    def __init__(self, text: str) -> None:
        self._text, self._code = text, compile(text, "index_expression", "eval")

    def __str__(self) -> str:
        return self._text

    def __call__(self, i: Any, j: Any) -> Any:
        return eval(self._code, {**EXPRESSION_NAMES, "i": i, "j": j}) + np.zeros(np.broadcast(i, j).shape)


class IndexBasedProbabilityConnector(_Random, connectors.IndexBasedProbabilityConnector):
    caption = "IndexBasedProbabilityConnector({0.index_expression})"

    def __init__(
        self, index_expression: Any, allow_self_connections: bool = True, rng: Any = None, **options: Any
    ) -> None:
        if not isinstance(index_expression, str):
            not_on_board("an object as index_expression", "Give the expression in i and j as text")
        expression = _IndexText(index_expression) if isinstance(index_expression, str) else index_expression
        super().__init__(expression, allow_self_connections, rng=rng, **options)


class ArrayConnector(Connector, connectors.ArrayConnector):
    def __init__(self, array: Any, safe: bool = True, callback: Progress = None, verbose: bool = False) -> None:
        if not hasattr(array, "shape"):
            not_on_board("a list for an ArrayConnector", "Pass it through numpy.array")
        entries = np.asarray(array)
        if others := np.count_nonzero((entries != 0) & (entries != 1)):
            warn(f"As in sPyNNaker, only an entry of 1 connects. {others} of this array's are neither 0 nor 1.")
        super().__init__(entries == 1, safe=safe, callback=callback, verbose=verbose)
        self.caption = f"ArrayConnector({entries})"


class SmallWorldConnector(_Random, connectors.SmallWorldConnector):
    """Connects neurons closer than `degree`, and gives a share `rewiring` of the connections a random target."""

    caption = "SmallWorldConnector(degree={0.degree}, rewiring={0.rewiring})"

    def __init__(
        self,
        degree: float,
        rewiring: float,
        allow_self_connections: bool = True,
        n_connections: None = None,
        rng: Any = None,
        **options: Any,
    ) -> None:
        _refuse_n_connections(n_connections)
        super().__init__(degree, rewiring, allow_self_connections, rng=rng, **options)
        self.degree = degree

    def connect(self, projection: Any) -> None:
        for post, distances in enumerate(self._generate_distance_map(projection).by_column()):
            pre = np.flatnonzero(np.atleast_1d(distances) < self.degree)
            rewired = self.rng.next(len(pre)) < self.rewiring
            targets = np.where(rewired, (self.rng.next(len(pre)) * projection.post.size).astype(int), post)
            projection.add(pre, targets)


def _refuse_n_connections(n_connections: object) -> None:
    if n_connections is not None:
        raise NotImplementedError("n_connections is not supported, here or in sPyNNaker")


class FromListConnector(Connector, connectors.FromListConnector):
    """Rows of pre, post and then `column_names`: by default nothing, or weight and delay."""

    def __init__(
        self,
        conn_list: Any,
        column_names: Sequence[str] | None = None,
        *,
        safe: bool = True,
        verbose: bool = False,
        callback: Progress = None,
    ) -> None:
        super().__init__(_table_of(conn_list), column_names, safe=safe, callback=callback, verbose=verbose)

    def __repr__(self) -> str:
        return f"FromListConnector(n_connections={len(self.conn_list)})"


def _table_of(rows: Any) -> Floats:
    if isinstance(rows, np.ndarray) and rows.dtype.names is None:
        return np.asarray(rows, dtype=float)
    rows = [] if rows is None else list(rows)
    widths = set(map(len, rows))
    if len(widths) > 1:
        raise both(ConfigurationException, InvalidParameterType)(
            f"The rows of a list differ in length: {sorted(widths)}"
        )
    # Several times quicker than np.array on a list of tuples.
    return np.fromiter(itertools.chain.from_iterable(rows), float).reshape(len(rows), max(widths, default=2))


class FromFileConnector(Connector):
    """Reads what `Projection.save` and `numpy.savetxt` write, CSV, and any of PyNN's file objects."""

    parameter_names = ("file",)
    caption = "FromFileConnector({0.file})"

    def __init__(
        self, file: Any, distributed: bool = False, safe: bool = True, callback: Progress = None, verbose: bool = False
    ) -> None:
        if distributed:
            raise NotImplementedError("FromFileConnector(distributed=True) is not supported: join the files")
        super().__init__(safe=safe, callback=callback, verbose=verbose)
        if isinstance(file, os.PathLike) or str(file).lower().endswith(".csv"):
            not_on_board("a Path or a CSV file here", "Give the name, as text, of a file that numpy.savetxt wrote")
        if isinstance(file, BaseFile) and not isinstance(file, StandardTextFile):
            self.file: Any = file
        else:
            self.file = os.path.abspath(file if isinstance(file, str | os.PathLike) else file.name)

    def as_list(self) -> FromListConnector:
        """The content of a PyNN file object that is not text, which reads itself."""
        columns = self.file.get_metadata().get("columns", ("i", "j", "weight", "delay"))
        names = [name for name in columns if name not in ("i", "j")]
        rows = np.asarray(self.file.read(), dtype=float)
        if rows.size > 0 and rows.shape[-1] != 2 + len(names):
            raise ConfigurationException(
                f"{self.file.name} has {rows.shape[-1]} values in a row, for the columns i, j, {', '.join(names)}. "
                "Save it as a list, with the indices"
            )
        return FromListConnector(rows.reshape(-1, 2 + len(names)), names)


class AllButMeConnector(Connector):
    """Within each group, connects every neuron to every other. `weights` are one group's, by post and then pre."""

    parameter_names = ("n_neurons_per_group",)

    def __init__(
        self,
        n_neurons_per_group: int | None = None,
        weights: Any = None,
        safe: bool = True,
        verbose: bool = False,
        callback: Progress = None,
    ) -> None:
        super().__init__(safe=safe, callback=callback, verbose=verbose)
        self.n_neurons_per_group = n_neurons_per_group
        self.weights = weights

    def connect(self, projection: Any) -> None:
        size = _group_size(self.n_neurons_per_group, projection)
        post, pre = np.nonzero(~np.eye(size, dtype=bool))
        if self.weights is not None and np.size(self.weights) != len(pre):
            raise ConfigurationException(f"A group of {size} needs {len(pre)} weights, not {np.size(self.weights)}")
        columns = {} if self.weights is None else {"weight": np.ravel(self.weights)}
        for first in range(0, projection.post.size, size):
            projection.add(pre + first, post + first, **columns)


class OneToOneOffsetConnector(Connector):
    """Within each group, connects neuron i to neuron i + `offset`."""

    parameter_names = ("offset", "wrap", "n_neurons_per_group")

    def __init__(
        self,
        offset: int,
        wrap: bool,
        n_neurons_per_group: int | None = None,
        safe: bool = True,
        verbose: bool = False,
        callback: Progress = None,
    ) -> None:
        super().__init__(safe=safe, callback=callback, verbose=verbose)
        self.offset, self.wrap, self.n_neurons_per_group = offset, wrap, n_neurons_per_group

    def connect(self, projection: Any) -> None:
        size = _group_size(self.n_neurons_per_group, projection)
        pre = np.arange(projection.pre.size)
        shifted = pre % size + self.offset
        kept = self.wrap | ((shifted >= 0) & (shifted < size))
        projection.add(pre[kept], (pre - pre % size + shifted % size)[kept])


def _group_size(asked: int | None, projection: Any) -> int:
    pre, post = projection.shape
    size: int = asked or pre
    if pre != post or pre % size != 0:
        raise ConfigurationException(f"Both ends must be equal and divide into groups of {size}, not {pre} and {post}")
    return size
