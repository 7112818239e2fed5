"""Projections. One between views or assemblies becomes a list for each pair of populations behind it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyNN import common, errors
from pyNN.space import Space

from . import simulator
from .errors import ConfigurationException
from .link import Message
from .populations import ID, Assembly, Population, members
from .synapse_values import per_connection, seeded_generator, uniform_form
from .synapses import StaticSynapse, Synapse
from .values import Floats, Indices, draw_seed, is_seeded, own_rng
from .wiring import Pairs, join, list_pairs, rule_of


@dataclass(frozen=True)
class Connection(common.Connection):
    """A copy of what the board holds. `Projection.set` makes changes."""

    presynaptic_index: int
    postsynaptic_index: int
    weight: float
    delay: float


@dataclass
class _Member:
    """The part of one end that lies in one population."""

    population: Population
    indices: Indices
    first: int

    def holds(self, positions: Indices) -> Any:
        return (positions >= self.first) & (positions < self.first + len(self.indices))

    def positions_of(self, indices: Indices) -> Indices:
        positions = np.empty(self.population.size, np.intp)
        positions[self.indices] = self.first + np.arange(len(self.indices))
        return positions[indices]


def _members_of(end: Any) -> list[_Member]:
    found: list[_Member] = []
    for population, indices in members(end):
        if population.state is not simulator.current():
            raise ConfigurationException(f"Population {population.label!r} was made before the last setup()")
        found.append(_Member(population, indices, sum(len(member.indices) for member in found)))
    return found


class Projection(common.Projection):
    _simulator = simulator
    _static_synapse_class = StaticSynapse
    synapse_type: Synapse

    def __init__(
        self,
        presynaptic_population: Any,
        postsynaptic_population: Any,
        connector: Any,
        synapse_type: Synapse | None = None,
        source: None = None,
        receptor_type: str | None = None,
        space: Space | None = None,
        label: str | None = None,
        download_synapses: bool = False,
    ) -> None:
        self.state = simulator.current()
        if source is not None:
            raise NotImplementedError("A projection's source is not supported, here or in sPyNNaker")
        if not isinstance(synapse_type, Synapse | None):
            raise NotImplementedError(f"{type(synapse_type).__name__} is not one of this simulator's synapse types")
        pre, post = (e.as_view() if isinstance(e, ID) else e for e in (presynaptic_population, postsynaptic_population))
        if not getattr(post, "receptor_types", True):
            raise errors.ConnectionError(f"{post.label!r} is a spike source, and cannot receive a projection")
        super().__init__(pre, post, connector, synapse_type, None, receptor_type, space or Space(), label)
        self._ends = [(a, b) for a in _members_of(pre) for b in _members_of(post)]
        learners = self._learners()
        self._labels = [self.state.unique_label(str(self.label)) for _ in self._ends]
        self._seed: int | None = None
        values = {"weight": self.synapse_type.weight, "delay": self.synapse_type.delay}
        whole = isinstance(pre, Population) and isinstance(post, Population)
        drawn_by_vspin = whole and rule_of(connector) and all(uniform_form(v) is not None for v in values.values())
        pairs = None if drawn_by_vspin else list_pairs(self, connector)
        self._adopt(pairs, {}, {name: v for name, v in values.items() if pairs is None or name not in pairs.columns})
        # Only now: a connector may have read another projection, which loads the board.
        self.state.change_structure("Adding a projection")
        for population in learners:
            population.learning_rule = self.synapse_type.to_file()
        self.state.projections.append(self)

    def _learners(self) -> list[Population]:
        """The targets, if the synapse is plastic. None of them may learn by another rule."""
        targets = [member.population for _, member in self._ends] if self.synapse_type.constants() else []
        for target in targets:
            if target.learning_rule not in (None, self.synapse_type.to_file()):
                raise ConfigurationException(
                    f"{target.label!r} already learns by another rule. A board allows one, with one set of parameters."
                )
        return targets

    def _guess_receptor_type(self) -> None:
        """In sPyNNaker the sign of the weight has no say."""
        self.receptor_type = self.post.receptor_types[0]

    def _adopt(self, pairs: Pairs | None, uniform: Message, values: dict[str, Any]) -> None:
        """Takes on new weights or delays, once vspin has checked them."""
        uniform, seed = dict(uniform), self._seed
        columns = dict(pairs.columns) if pairs else {}
        generators = [getattr(self._connector, "rng", None), *map(seeded_generator, values.values())]
        if pairs is None and seed is None:
            seed = next((draw_seed(own_rng(rng, self.state.rng)) for rng in generators if is_seeded(rng)), None)
        for name, value in values.items():
            uniform.pop(name, None)
            columns.pop(name, None)
            if pairs and (uniform_form(value) is None or seeded_generator(value)):
                columns[name] = per_connection(name, value, pairs, self)
            else:
                uniform[name] = uniform_form(value)
        # sPyNNaker checks the signs of a synapse's weights, but takes a list's magnitudes unchecked.
        if "weight" in values and {-1, 1} <= set(np.unique(np.sign(columns.get("weight", [])))):
            raise ConfigurationException(
                f"Projection {self.label!r} has weights of both signs. Make one projection for each sign."
            )
        pairs = pairs and Pairs(pairs.pre, pairs.post, columns)
        parts = list(self._file_forms(pairs, uniform, seed))
        for part, (pre, post) in zip(parts, self._ends, strict=True):
            ends = {part["pre"]: pre.population, part["post"]: post.population}
            outlines = [{**population.outline(), "label": label} for label, population in ends.items()]
            self.state.check(f"Projection {self.label!r}", populations=outlines, projections=[part])
        self._pairs, self._uniform, self._seed, self._parts = pairs, uniform, seed, parts

    def _file_forms(self, pairs: Pairs | None, uniform: Message, seed: int | None) -> Iterator[Message]:
        for label, (pre, post) in zip(self._labels, self._ends, strict=True):
            yield {
                "label": label,
                "pre": pre.population.file_label,
                "post": post.population.file_label,
                "receptor_type": self.receptor_type,
                "connector": _list_between(pre, post, pairs) if pairs else rule_of(self._connector),
                "synapse": {**self.synapse_type.to_file(), **uniform},
                **({} if seed is None else {"seed": seed}),
            }

    def to_file(self) -> list[Message]:
        return self._parts

    def stored(self) -> Pairs:
        """The connections as the board holds them now, which takes loading it."""
        self.state.load()
        parts = []
        for label, (pre, post) in zip(self._labels, self._ends, strict=True):
            found = self.state.link.call("connections", label=label)
            columns = {"weight": found["weights"], "delay": found["delays"]}
            parts.append(Pairs(pre.positions_of(found["pre"]), post.positions_of(found["post"]), columns))
        return parts[0] if len(parts) == 1 else join(parts).sorted()

    def set(self, **attributes: Any) -> None:
        """Changes weights or delays, before the first run or after a `reset`."""
        if others := attributes.keys() - {"weight", "delay"}:
            raise NotImplementedError(f"Projection.set takes weight and delay, not {', '.join(others)}")
        pairs = self._pairs and self._pairs.sorted()
        if pairs is None and any(uniform_form(v) is None or seeded_generator(v) for v in attributes.values()):
            pairs = self.stored()
            pairs.columns = {}
        self.state.change_structure("Changing weights or delays")
        self._adopt(pairs, self._uniform, attributes)

    def get(
        self,
        attribute_names: str | Sequence[str],
        format: str,
        gather: bool = True,
        with_address: bool = True,
        multiple_synapses: str = "last",
    ) -> Any:
        """Stored values: weights are quantised magnitudes. A view's indices are its population's, as in sPyNNaker."""
        names = [attribute_names] if isinstance(attribute_names, str) else list(attribute_names)
        if format not in ("list", "array"):
            raise ValueError(f"format must be 'list' or 'array', not {format!r}")
        pairs = self.stored()
        addresses = {"source": _address(self.pre, pairs.pre), "target": _address(self.post, pairs.post)}
        if format == "list" and with_address:
            names = [*addresses, *(name for name in names if name not in addresses)]
        columns = [self._column(name, {**addresses, **pairs.columns}) for name in names]
        if format == "list":
            lists = [column.tolist() for column in columns]
            return lists[0] if len(lists) == 1 else list(map(list, zip(*lists, strict=True)))
        shape = tuple((end if isinstance(end, Assembly) else end.whole).size for end in (self.pre, self.post))
        matrices = [
            _matrix(shape, addresses["source"], addresses["target"], column, multiple_synapses) for column in columns
        ]
        return matrices[0] if len(matrices) == 1 else tuple(matrices)

    def _column(self, name: str, columns: dict[str, Any]) -> Any:
        if name in columns:
            return columns[name]
        constants = self.synapse_type.constants()
        if name not in constants:
            model = type(self.synapse_type).__name__
            raise errors.NonExistentParameterError(name, model, self.synapse_type.get_parameter_names())
        return np.full(len(columns["weight"]), constants[name], dtype=float)

    def save(
        self,
        attribute_names: str | Sequence[str],
        file: Any,
        format: str = "list",
        gather: bool = True,
        with_address: bool = True,
    ) -> None:
        """Writes a text file that `FromFileConnector` reads. "all" means weights and delays."""
        names = [attribute_names] if isinstance(attribute_names, str) else list(attribute_names)
        names = ["weight", "delay"] if names in (["all"], ["connections"]) else names
        values = self.get(names, format, with_address=with_address)
        rows = np.nan_to_num(np.vstack(values) if isinstance(values, tuple) else values)
        columns = ["i", "j", *names] if with_address and format == "list" else names
        if isinstance(file, str | os.PathLike):
            np.savetxt(file, rows, fmt="%.17g", delimiter="\t", header=f"columns = {columns}")
        else:
            file.write(rows, {"columns": columns})
            file.close()

    def __len__(self) -> int:
        return len((self._pairs or self.stored()).pre)

    def __bool__(self) -> bool:
        return True

    @property
    def connections(self) -> list[Connection]:
        return [Connection(*row) for row in self.get(["weight", "delay"], "list")]

    def __iter__(self) -> Iterator[Connection]:
        return iter(self.connections)

    def __getitem__(self, index: int) -> Connection:
        return self.connections[index]


def _list_between(pre: _Member, post: _Member, pairs: Pairs) -> Message:
    inside = pre.holds(pairs.pre) & post.holds(pairs.post)
    part = pairs if inside.all() else pairs.take(inside)
    return {
        "type": "FromListConnector",
        "pre": pre.indices[part.pre - pre.first].astype(np.uint32),
        "post": post.indices[part.post - post.first].astype(np.uint32),
        **{f"{name}s": values for name, values in part.columns.items()},
    }


def _address(end: Any, positions: Indices) -> Indices:
    return positions if isinstance(end, Assembly) else np.asarray(end.indices[positions])


def _matrix(shape: tuple[int, ...], pre: Indices, post: Indices, values: Floats, multiple_synapses: str) -> Floats:
    if multiple_synapses not in common.Projection.MULTI_SYNAPSE_OPERATIONS:
        raise ValueError(f"multiple_synapses must be one of {', '.join(common.Projection.MULTI_SYNAPSE_OPERATIONS)}")
    matrix = np.full(shape, np.nan)
    order = slice(None, None, -1 if multiple_synapses == "first" else 1)
    matrix[pre[order], post[order]] = 0 if multiple_synapses == "sum" else values[order]
    if combine := {"sum": np.add, "min": np.minimum, "max": np.maximum}.get(multiple_synapses):
        combine.at(matrix, (pre, post), values)
    return matrix
