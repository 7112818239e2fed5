"""Which neurons a connector joins: as a rule for vspin to draw, or as a list."""

from __future__ import annotations

import copy
import sys
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from pyNN import connectors, errors
from pyNN.parameters import ParameterSpace
from pyNN.random import RandomDistribution

from .connectors import FromFileConnector
from .errors import warn
from .exceptions import ConfigurationException
from .link import Message
from .populations import members
from .portability import plain_pynn
from .stencils import KernelConnector
from .values import Floats, Indices, draw_seed, own_rng

if TYPE_CHECKING:
    from .projections import Projection

_LARGEST_POPULATION = 2**24
_RULES = {
    connectors.OneToOneConnector: (),
    connectors.AllToAllConnector: ("allow_self_connections",),
    connectors.FixedProbabilityConnector: ("p_connect", "allow_self_connections"),
    connectors.FixedNumberPreConnector: ("n", "with_replacement", "allow_self_connections"),
    connectors.FixedNumberPostConnector: ("n", "with_replacement", "allow_self_connections"),
    connectors.FixedTotalNumberConnector: ("n", "with_replacement", "allow_self_connections"),
}


@dataclass
class Pairs:
    """Connections, by index in the projection's two ends, with any weights and delays of their own."""

    pre: Indices
    post: Indices
    columns: dict[str, Floats] = field(default_factory=dict)

    def take(self, which: Any) -> Pairs:
        return Pairs(self.pre[which], self.post[which], {name: values[which] for name, values in self.columns.items()})

    def sorted(self) -> Pairs:
        return self.take(np.lexsort((self.post, self.pre)))


def rule_of(connector: Any) -> Message | None:
    """The connector in file form, if vspin can draw it."""
    if isinstance(connector, KernelConnector):
        return connector.rule
    for kind, names in _RULES.items():
        if isinstance(connector, kind) and type(connector).connect is kind.connect:
            rule = {name: getattr(connector, name) for name in names}
            if all(isinstance(value, int | float) for value in rule.values()):
                return {"type": kind.__name__, **rule}
    return None


def list_pairs(projection: Projection, connector: Any) -> Pairs:
    """A list keeps its order. Other connections are ordered by pre and then post."""
    if isinstance(connector, connectors.FromFileConnector):
        connector = FromFileConnector(connector.file, connector.distributed)
    if isinstance(connector, FromFileConnector) and not isinstance(connector.file, str):
        connector = connector.as_list()
    if isinstance(connector, FromFileConnector):
        return _fitted(projection, _from_file(projection, connector.file))
    if isinstance(connector, connectors.FromListConnector):
        return _fitted(projection, _from_table(connector))
    if isinstance(connector, connectors.CloneConnector):
        return _cloned(projection, connector.reference_projection)
    rule = rule_of(connector)
    if rule:
        _refuse_partial_overlap(projection, rule)
        pairs = _ask_vspin(projection, rule, getattr(connector, "rng", None))
    else:
        pairs = _ask_pynn(projection, connector)
    if getattr(connector, "allow_self_connections", True) is False:
        pairs = pairs.take(_identifiers(projection.pre)[pairs.pre] != _identifiers(projection.post)[pairs.post])
    return pairs.sorted()


def _cloned(projection: Projection, reference: Projection) -> Pairs:
    ends = ((projection.pre, reference.pre), (projection.post, reference.post))
    if not all(np.array_equal(_identifiers(own), _identifiers(other)) for own, other in ends):
        raise errors.ConnectionError(f"CloneConnector needs the same two ends as {reference.label!r}")
    stored = reference.stored()
    return Pairs(*np.unique([stored.pre, stored.post], axis=1))


def _identifiers(neurons: Any) -> Indices:
    return np.concatenate([population.first_id + indices for population, indices in members(neurons)])


def _refuse_partial_overlap(projection: Projection, rule: Message) -> None:
    """Leaving self-connections out afterwards would make a fixed number fall short."""
    pre, post = _identifiers(projection.pre), _identifiers(projection.post)
    if (
        "n" in rule
        and not rule["allow_self_connections"]
        and not np.array_equal(pre, post)
        and np.isin(pre, post).any()
    ):
        raise NotImplementedError(f"{rule['type']} without self-connections needs ends that are equal or disjoint")


def _from_file(projection: Projection, path: str) -> Pairs:
    connector = {"type": "FromFileConnector", "file": path}
    try:
        return _ask_vspin(projection, connector, None)
    except ConfigurationException:
        # The network's reader refuses rows outside the two ends. Any other fault is raised again.
        return _ask_vspin(projection, connector, None, (_LARGEST_POPULATION, _LARGEST_POPULATION))


def _ask_vspin(projection: Projection, connector: Message, rng: Any, sizes: tuple[int, int] | None = None) -> Pairs:
    state = projection.state
    recurrent = np.array_equal(_identifiers(projection.pre), _identifiers(projection.post))
    reply = state.link.call(
        "wire",
        subject=f"Projection {projection.label!r}",
        connector=connector,
        sizes=sizes or (projection.shape[:1] if recurrent else projection.shape),
        seed=draw_seed(own_rng(rng, projection.rng)),
    )
    for message in reply.pop("warnings", []):
        state.warn_once(message)
    for summary in reply.pop("files", []):
        print(summary, file=sys.stderr)
    return Pairs(reply.pop("pre").astype(np.intp), reply.pop("post").astype(np.intp), reply)


def _fitted(projection: Projection, rows: Pairs) -> Pairs:
    """Makes of a list's rows what sPyNNaker does: it drops those that lie outside."""
    for name in ("weight", "delay"):
        given = getattr(projection.synapse_type, name)
        if isinstance(given, list | tuple | np.ndarray) and np.shape(given) == rows.pre.shape:
            rows.columns.setdefault(name, np.asarray(given, dtype=float))
    n_pre, n_post = projection.shape
    inside = (rows.pre >= 0) & (rows.pre < n_pre) & (rows.post >= 0) & (rows.post < n_post)
    if not inside.all():
        first = int(np.argmin(inside))
        warn(
            f"As in sPyNNaker, {np.count_nonzero(~inside)} of the list's rows are dropped, such as "
            f"({rows.pre[first]}, {rows.post[first]}): the two ends have {n_pre} and {n_post} neurons"
        )
        rows = rows.take(inside)
    return rows


def _from_table(connector: Any) -> Pairs:
    table = np.asarray(connector.conn_list, dtype=float).reshape(-1, 2 + len(connector.column_names))
    indices = table[:, :2]
    for row in np.flatnonzero(~np.isfinite(indices).all(axis=1))[:1]:
        raise errors.ConnectionError(f"Row {row} of the list has the indices {indices[row].tolist()}")
    for row in np.flatnonzero((indices != np.floor(indices)).any(axis=1))[:1]:
        warn(f"As in sPyNNaker, the list's indices lose their fractions, such as {indices[row].tolist()} in row {row}")
    columns = dict(zip(connector.column_names, table.T[2:], strict=True))
    if others := columns.keys() - {"weight", "delay"}:
        raise NotImplementedError(f"Only weight and delay can differ between connections, not {', '.join(others)}")
    return Pairs(table[:, 0].astype(np.intp), table[:, 1].astype(np.intp), columns)


class _NoValues:
    """A synapse type for which PyNN's connectors work out nothing."""

    parameter_checks: ClassVar[dict[str, object]] = {}

    @property
    def native_parameters(self) -> ParameterSpace:
        return ParameterSpace({})


class _Collector:
    """Stands for the projection while a connector's `connect` runs."""

    def __init__(self, projection: Projection) -> None:
        self._projection = projection
        self.synapse_type = _NoValues()
        self.parts: list[Pairs] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._projection, name)

    def add(self, pre: Any, post: Any, **columns: Any) -> None:
        pre = np.atleast_1d(np.asarray(pre, dtype=np.intp))
        values = {name: np.broadcast_to(column, pre.shape).astype(float) for name, column in columns.items()}
        self.parts.append(Pairs(pre, np.broadcast_to(post, pre.shape).astype(np.intp), values))

    def _convergent_connect(self, pre: Any, post: Any, location_selector: object = None, **columns: Any) -> None:
        if location_selector is not None:
            raise NotImplementedError("location_selector is not supported: choose a compartment by receptor_type")
        self.add(pre, post, **columns)


def _ask_pynn(projection: Projection, connector: Any) -> Pairs:
    connector = copy.copy(connector)
    if hasattr(connector, "rng"):
        connector.rng = own_rng(connector.rng, projection.rng)
    if isinstance(count := getattr(connector, "n", None), RandomDistribution):
        connector.n = RandomDistribution(count.name, rng=own_rng(count.rng, projection.rng), **count.parameters)
    collector = _Collector(projection)
    with plain_pynn():
        connector.connect(collector)
    return join(collector.parts)


def join(parts: list[Pairs]) -> Pairs:
    if not parts:
        return Pairs(np.empty(0, np.intp), np.empty(0, np.intp))
    columns = {name: np.concatenate([part.columns[name] for part in parts]) for name in parts[0].columns}
    return Pairs(np.concatenate([part.pre for part in parts]), np.concatenate([part.post for part in parts]), columns)
