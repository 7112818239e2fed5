"""Projections. One between views or assemblies becomes a list for each pair of populations behind it."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from pyNN import common, errors
from pyNN.space import Space

from . import simulator
from .dynamics import DOPAMINE_RECEPTORS, Neuromodulation, StructuralMechanism, WeightChanger
from .early_reading import read_early
from .errors import warn
from .exceptions import ConfigurationException, InvalidParameterType, both
from .hints import not_modelled
from .link import Message
from .neurons import ID
from .populations import Assembly, Population, PopulationView, members
from .portability import board_lacks, called_by_script, mark_used, not_on_board, warn_of
from .projection_checks import refusals_of
from .shared_target import refusals_of_sharing, require_agreement
from .stencils import LocalConnector
from .synapse_values import per_connection, seeded_generator, uniform_form
from .synapses import StaticSynapse, Synapse
from .values import Floats, Indices, draw_seed, is_seeded, own_rng
from .wiring import Pairs, join, list_pairs, rule_of

_ConnectionError = both(errors.ConnectionError, ConfigurationException)
_THE_FIRST: Any = object()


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


@board_lacks(
    "Projection",
    {
        "set setWeights setDelays randomizeWeights randomizeDelays": "Give the values when the projection is made",
        "__len__ size __iter__ __getitem__ connections": 'Use get([], "list") after a run',
        "getWeights getDelays getSynapseDynamics weightHistogram": "Use get after a run",
        "printWeights printDelays saveConnections": "Use save",
        "shape": "Use pre.size and post.size",
        "describe annotate": "Leave it out",
    },
)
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
        receptor_type: str | None = _THE_FIRST,
        space: Space | None = None,
        label: str | None = None,
        download_synapses: bool = False,
        partition_id: str | None = None,
    ) -> None:
        self.state = simulator.current()
        if source is not None:
            raise NotImplementedError("A projection's source is not supported, here or in sPyNNaker")
        if not isinstance(synapse_type, Synapse | None):
            raise NotImplementedError(f"{type(synapse_type).__name__} is not one of this simulator's synapse types")
        pre, post = (e.as_view() if isinstance(e, ID) else e for e in (presynaptic_population, postsynaptic_population))
        if not getattr(post, "receptor_types", True):
            raise _ConnectionError(f"{post.label!r} is a spike source, and cannot receive a projection")
        try:
            is_dopamine = isinstance(synapse_type, Neuromodulation) and receptor_type in DOPAMINE_RECEPTORS
            receptor = None if receptor_type is _THE_FIRST or is_dopamine else receptor_type
            super().__init__(pre, post, connector, synapse_type, None, receptor, space or Space(), label)
        except errors.ConnectionError as error:
            raise _ConnectionError(*error.args) from None
        if is_dopamine:
            self.receptor_type = receptor_type
        self._ends = [(a, b) for a in _members_of(pre) for b in _members_of(post)]
        unnamed = [("a receptor_type of None", 'Give "excitatory"')] if receptor_type in (None, "default") else []
        warn_of([*unnamed, *refusals_of(self, connector), *refusals_of_sharing(self)])
        if partition_id not in (None, "SPIKE"):
            not_modelled(self.state, "partition_id")
        self._check_type()
        self._labels = [self.state.unique_label(label or self._name_in_files()) for _ in self._ends]
        if label is None:
            self.label = f"from pre {pre.label} to post {post.label} with connector {connector}"
        target = self._ends[0][1].population
        #: For what is drawn without a seeded generator of its own.
        self.rng = target.wiring_rng or self.state.rng
        self._seed: int | None = None
        self._changes = 0
        values = {"weight": self.synapse_type.weight, "delay": self.synapse_type.delay}
        whole = isinstance(pre, Population) and isinstance(post, Population)
        self._connector_rule = self._local_rule() if self.is_local else rule_of(connector)
        is_uniform = all(uniform_form(value) is not None for value in values.values())
        drawn_by_vspin = self.is_local or (whole and self._connector_rule and is_uniform)
        pairs = None if drawn_by_vspin else list_pairs(self, connector)
        self._listed = {"weight"} if self.is_local else set(pairs.columns if pairs else ())
        self._adopt(pairs, {}, {name: v for name, v in values.items() if name not in self._listed})
        # Only now: a connector may have read another projection, which loads the board.
        self.state.change_structure("Adding a projection")
        self._mark_used()
        self._load_before = self.state.loads
        self.state.projections.append(self)

    def _name_in_files(self) -> str:
        def name(end: Any) -> str:
            if isinstance(end, PopulationView):
                return f"view of '{name(end.parent)}' with size {end.size}"
            return str(end.file_label if isinstance(end, Population) else end.label)

        return f"{name(self.pre)}→{name(self.post)}"

    def _mark_used(self) -> None:
        mark_used(self._connector, self.synapse_type, *vars(self.synapse_type).values())

    def __setattr__(self, name: str, value: Any) -> None:
        if not called_by_script() or not type(self).__module__.startswith("vspin_pynn"):
            super().__setattr__(name, value)
        elif name in ("synapse_type", "receptor_type"):
            not_on_board(f"assigning to a projection's {name}", "Give it when the projection is made")
            self._replace(name, value)
        else:
            not_on_board(f"assigning to a projection's {name}", "It does not reach the simulation: leave it out")
            super().__setattr__(name, value)

    def _replace(self, name: str, value: Any) -> None:
        """The connections stay. A new synapse type brings its weight and delay, unless a list's columns give them."""
        if name == "synapse_type" and not isinstance(value, Synapse):
            raise NotImplementedError(f"{type(value).__name__} is not one of this simulator's synapse types")
        before = getattr(self, name)
        setattr(self, name, value)
        try:
            self._check_type()
            given = {key: getattr(value, key) for key in ("weight", "delay")} if name == "synapse_type" else {}
            self._change({key: each for key, each in given.items() if key not in self._listed}, f"Changing a {name}")
        except BaseException:
            setattr(self, name, before)
            raise
        self._mark_used()

    def _check_type(self) -> None:
        require_agreement(self)
        if self.is_rewired and any(isinstance(end, Assembly) for end in (self.pre, self.post)):
            raise NotImplementedError("A projection of an Assembly cannot be rewired: make one for each part")
        if self.is_rewired and any(isinstance(end, PopulationView) for end in (self.pre, self.post)):
            warn("As in sPyNNaker, a view limits only the first synapses: new ones form between the whole populations")

    @property
    def is_local(self) -> bool:
        return isinstance(self._connector, LocalConnector)

    def _local_rule(self) -> Message:
        connector: LocalConnector = self._connector
        if not (isinstance(self.pre, Population) and isinstance(self.post, Population)):
            raise ConfigurationException(f"A {type(connector).__name__} joins whole populations, not parts of them")
        if not isinstance(self.synapse_type.delay, Real):
            raise ConfigurationException(f"A {type(connector).__name__} has one delay for all. Give a number.")
        if self.receptor_type not in (self.post.receptor_types[0], connector.positive_receptor_type):
            warn("As in sPyNNaker, receptor_type has no effect here. Give the connector a positive_receptor_type.")
        self.receptor_type = connector.positive_receptor_type
        return connector.to_file(self.pre, self.post)

    @property
    def is_rewired(self) -> bool:
        return isinstance(self.synapse_type, StructuralMechanism)

    @property
    def sources(self) -> set[Population]:
        return {pre.population for pre, _ in self._ends}

    @property
    def targets(self) -> set[Population]:
        return {post.population for _, post in self._ends}

    def _guess_receptor_type(self) -> None:
        """In sPyNNaker the sign of the weight has no say."""
        self.receptor_type = self.post.receptor_types[0]

    def _adopt(self, pairs: Pairs | None, uniform: Message, values: dict[str, Any]) -> None:
        """Takes on new weights or delays, once vspin has checked them."""
        uniform, seed = dict(uniform), self._seed
        columns = dict(pairs.columns) if pairs else {}
        generators = [getattr(self._connector, "rng", None), *map(seeded_generator, values.values())]
        if pairs is None and seed is None:
            generators.append(self._ends[0][1].population.wiring_rng)
            seed = next((draw_seed(own_rng(rng, self.rng)) for rng in generators if is_seeded(rng)), None)
        for name, value in values.items():
            uniform.pop(name, None)
            columns.pop(name, None)
            if pairs and (uniform_form(value) is None or seeded_generator(value)):
                columns[name] = per_connection(name, value, pairs, self)
            else:
                uniform[name] = uniform_form(value)
        # sPyNNaker checks the signs of a synapse's weights, but takes a list's magnitudes unchecked.
        signs = set(np.unique(np.sign(columns.get("weight", []))))
        if "weight" in values and {-1, 1} <= signs and not isinstance(self.synapse_type, WeightChanger):
            raise ConfigurationException(
                f"Projection {self.label!r} has weights of both signs. Make one projection for each sign."
            )
        pairs = pairs and Pairs(pairs.pre, pairs.post, columns)
        parts = list(self._file_forms(pairs, uniform, seed))
        for part, (pre, post) in zip(parts, self._ends, strict=True):
            ends = {part["pre"]: pre.population, part["post"]: post.population}
            self._check_part(part, ends)
        self._pairs, self._uniform, self._seed, self._parts = pairs, uniform, seed, parts
        self.learning_rule: Message | None = self.synapse_type.learning_rule()

    def _check_part(self, part: Message, ends: dict[str, Population]) -> None:
        parts = [part]
        if isinstance(self.synapse_type, WeightChanger):
            changed = self.synapse_type.changed
            parts.insert(0, {**changed.to_file()[0], "connector": {"type": "OneToOneConnector"}})
            ends = ends | {population.file_label: population for population in changed.sources | changed.targets}
        outlines = [
            {**population.outline(), **population.grid_fields(), "label": label} for label, population in ends.items()
        ]
        self.state.check(f"Projection {self.label!r}", populations=outlines, projections=parts)

    def _file_forms(self, pairs: Pairs | None, uniform: Message, seed: int | None) -> Iterator[Message]:
        for label, (pre, post) in zip(self._labels, self._ends, strict=True):
            yield {
                "label": label,
                "pre": pre.population.file_label,
                "post": post.population.file_label,
                "receptor_type": self.receptor_type,
                "connector": _list_between(pre, post, pairs) if pairs else self._connector_rule,
                "synapse": {**self.synapse_type.to_file(), **uniform},
                **({} if seed is None else {"seed": seed}),
            }

    def to_file(self) -> list[Message]:
        return self._parts

    def stored(self) -> Pairs:
        """The connections as the board holds them now, which takes loading it. Rewiring knows no views."""
        self.state.load()
        if self.state.loads == self._load_before:
            self.state.require_mapped()
        parts = []
        for label, (pre, post) in zip(self._labels, self._ends, strict=True):
            found = self.state.link.call("connections", label=label)
            columns = {"weight": found["weights"], "delay": found["delays"]}
            if self.is_rewired:
                return Pairs(found["pre"].astype(np.intp), found["post"].astype(np.intp), columns)
            parts.append(Pairs(pre.positions_of(found["pre"]), post.positions_of(found["post"]), columns))
        return parts[0] if len(parts) == 1 else join(parts).sorted()

    def set(self, **attributes: Any) -> None:
        """Changes weights or delays, before the first run or after a `reset`."""
        if others := attributes.keys() - {"weight", "delay"}:
            raise NotImplementedError(f"Projection.set takes weight and delay, not {', '.join(others)}")
        self._change(attributes, "Changing weights or delays")

    def _change(self, attributes: dict[str, Any], change: str) -> None:
        if self.is_local and ("weight" in attributes or not isinstance(attributes.get("delay", 0), Real)):
            raise ConfigurationException(f"A {type(self._connector).__name__} has its own weights, and one delay")
        pairs = self._pairs and self._pairs.sorted()
        if pairs is None and (
            given := [name for name in attributes if f"{name}_kernel" in (self._connector_rule or {})]
        ):
            raise ConfigurationException(f"The connector's {given[0]}_kernel gives those. Make a new projection.")
        if pairs is None and any(uniform_form(v) is None or seeded_generator(v) for v in attributes.values()):
            pairs = self.stored()
            pairs.columns = {}
        self._adopt(pairs, self._uniform, attributes)
        self.state.change_structure(change)
        self._changes += 1

    def set_download_synapses(self, download_synapses: bool) -> None:
        """Says when a board's synapses are fetched, which changes no result."""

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
        if multiple_synapses != "last":
            not_on_board(f"multiple_synapses={multiple_synapses!r}", 'Get a "list", and combine its rows')
        changes = self._changes

        def read() -> Any:
            return self._read(names, format, with_address, multiple_synapses)

        return read() if self.state.has_run else read_early(self.state, read, lambda: self._changes == changes)

    def _read(self, names: list[str], format: str, with_address: bool, multiple_synapses: str = "last") -> Any:
        pairs = self.stored()
        if self.is_local:
            not_on_board("to list synapses that have no rows, and returns none", "Read the connector's weights")
        if isinstance(self.synapse_type, Neuromodulation) and "weight" in names:
            self.state.warn_once(
                "sPyNNaker reads doses of dopamine back on a wrong scale, as vspin does unless --quirks mend"
            )
        pre, post = (end.whole if self.is_rewired else end for end in (self.pre, self.post))
        addresses = {"source": _address(pre, pairs.pre), "target": _address(post, pairs.post)}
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
            known = self.synapse_type.get_parameter_names()
            raise both(errors.NonExistentParameterError, InvalidParameterType)(name, model, known)
        return np.full(len(columns["weight"]), constants[name], dtype=float)

    def save(
        self,
        attribute_names: str | Sequence[str],
        file: Any,
        format: str = "list",
        gather: bool = True,
        with_address: bool = True,
    ) -> None:
        """Writes a text file that `FromFileConnector` reads. "all" adds the constants of its rule."""
        names = [attribute_names] if isinstance(attribute_names, str) else list(attribute_names)
        names = self.synapse_type.get_parameter_names() if names in (["all"], ["connections"]) else names
        if format != "list":
            not_on_board("saving a projection as an array", "Pass what get returns to numpy.savetxt")
        if not isinstance(file, str | io.BufferedIOBase):
            not_on_board(f"a {type(file).__name__} to save to", "Give the file's name as text")
        self._write(names, file, format, with_address)
        if not self.state.has_run and isinstance(file, str):
            path, loads, changes = os.path.abspath(file), self.state.loads, self._changes

            def write_again() -> None:
                """As in sPyNNaker, the file holds what the first run starts from."""
                if self.state.loads > loads and self._changes == changes and os.path.exists(path):
                    self._write(names, path, format, with_address)

            self.state.at_first_run.append(write_again)

    def _write(self, names: list[str], file: Any, format: str, with_address: bool) -> None:
        values = self._read(names, format, with_address)
        rows = np.nan_to_num(np.vstack(values) if isinstance(values, tuple) else values)
        columns = ["i", "j", *names] if with_address and format == "list" else names
        if isinstance(file, str | os.PathLike | io.IOBase):
            np.savetxt(file, rows, fmt="%.17g", delimiter="\t", header=f"columns = {columns}")
        else:
            file.write(rows, {"columns": columns})
        if not isinstance(file, str | os.PathLike):
            file.close()

    def __repr__(self) -> str:
        return f"projection {self.label}"

    def __len__(self) -> int:
        return len((self._pairs if self._pairs and not self.is_rewired else self.stored()).pre)

    def __bool__(self) -> bool:
        return True

    @property
    def connections(self) -> list[Connection]:
        return [Connection(*row) for row in self._read(["weight", "delay"], "list", True)]

    def __iter__(self) -> Iterator[Connection]:
        return iter(self.connections)

    def __getitem__(self, index: int) -> Connection:
        return self.connections[index]


class SpiNNakerProjection(Projection):
    """The class behind sPyNNaker's `Projection`, which spells the two ends in another way."""

    def __init__(self, pre_synaptic_population: Any, post_synaptic_population: Any, *args: Any, **named: Any) -> None:
        super().__init__(pre_synaptic_population, post_synaptic_population, *args, **named)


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
