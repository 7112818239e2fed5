"""Populations, views and assemblies."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from pyNN import common, errors, parameters, space
from pyNN.random import NumpyRNG

from . import hints, simulator
from .cells import CellType
from .errors import users_line, warn
from .exceptions import ConfigurationException, both
from .link import Message
from .neo_files import write_block
from .neuron_values import NeuronValues
from .neurons import ID, Neurons
from .portability import Refusal, board_lacks, called_by_script, is_plain_pynn, not_on_board, plain_pynn, warn_of
from .readings import NeuronList
from .recording import Recorder
from .selection import select
from .sources import SpikeInjector, SpikeSource, SpikeSourcePoisson
from .values import Floats, Indices, draw_seed

NO_ASSEMBLIES = ("an assembly", "Deal with its populations one at a time")
_MOST_NEURONS_PER_CORE = 256


def _laid_out(coordinates: Floats) -> Floats:
    return coordinates if is_plain_pynn() else coordinates.T


def _in_plain_pynn(method: Any) -> Any:
    @functools.wraps(method)
    def plain(*args: Any, **kwargs: Any) -> Any:
        with plain_pynn():
            return method(*args, **kwargs)

    return plain


class Assembly(common.Assembly):
    """sPyNNaker has none, so it behaves as PyNN's does."""

    _simulator = simulator

    def __init__(self, *populations: Any, **label: str) -> None:
        not_on_board(*NO_ASSEMBLIES)
        super().__init__(*populations, **label)

    __getitem__ = _in_plain_pynn(common.Assembly.__getitem__)
    record = _in_plain_pynn(common.Assembly.record)
    get_data = _in_plain_pynn(common.Assembly.get_data)
    save_positions = _in_plain_pynn(common.Assembly.save_positions)

    @property
    def receptor_types(self) -> list[str]:
        """In the first population's order, which PyNN's own loses."""
        first, *others = (population.receptor_types for population in self.populations)
        return [receptor for receptor in first if all(receptor in other for other in others)]

    @property
    def coordinates(self) -> Floats:
        return np.hstack([population.coordinates for population in self.populations])

    @property
    def positions(self) -> Floats:
        return _laid_out(self.coordinates)

    @property
    def position_generator(self) -> Any:
        return lambda index: self.coordinates.T[index]

    def id_to_index(self, id: Any) -> Any:
        return super().id_to_index(int(id) if isinstance(id, ID) else id)

    def get(self, parameter_names: str | Iterable[str], gather: bool = False, simplify: bool = True) -> Any:
        if not isinstance(parameter_names, str):
            return [self.get(name, gather, simplify) for name in parameter_names]
        each = [value for population in self.populations for value in population.get(parameter_names)]
        if parameter_names in self.populations[0].celltype.list_parameters:
            values = np.fromiter((parameters.Sequence(np.array(value)) for value in each), object, len(each))
        else:
            values = np.array(each, dtype=float).ravel()
        return parameters.simplify(values) if simplify else values

    def get_spike_counts(self, gather: bool = True) -> dict[int, int]:
        """By cell identifier."""
        recorded = (part for part in self.populations if part.whole.recorder.is_selected("spikes"))
        counts = ((part.whole.first_id, part.get_spike_counts()) for part in recorded)
        return {first + index: count for first, each in counts for index, count in each.items()}

    def write_data(
        self, io: Any, variables: Any = "all", gather: bool = True, clear: bool = False, annotations: Any = None
    ) -> None:
        write_block(io, self.get_data(variables, gather, clear, annotations))


class _Viewable(Neurons):
    _assembly_class = Assembly

    def _get_view(self, selector: Any, label: str | None = None) -> PopulationView:
        return PopulationView(self, selector, label)


@board_lacks(
    "PopulationView",
    {
        "positions position_generator structure": "Take the view's rows of its population's positions",
        "first_id last_id": "Use the population's index_to_id",
        "index_from_parent_index": "Use id_to_index",
    },
)
class PopulationView(_Viewable, common.PopulationView):
    """Keeps its indices in the order given, repeats included."""

    def __init__(self, parent: Neurons, selector: Any, label: str | None = None) -> None:
        self._chosen = select(selector, parent.size)
        self.parent, self.mask, self.whole = parent, selector, parent.whole
        self.indices = parent.indices[self._chosen]
        self.size = len(self.indices)
        self.label = f"{parent.label}:{selector}" if label is None else label
        self.annotations: dict[str, Any] = {}
        self.recorder = self.whole.recorder
        self.celltype = parent.celltype

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, int | np.integer):
            return self._get_view(index, f"{self.label}_{index}")
        if isinstance(index, np.integer) or is_plain_pynn():
            return super().__getitem__(index)
        cell = self.whole[index]
        if not -self.size <= index < self.size or cell.id != self.indices[index]:
            warn(
                f"As in sPyNNaker, view[{index}] is neuron {cell.id} of the whole population, not of the view. "
                f"For the view's own, write view.all_cells[{index}]."
            )
        return cell

    def __eq__(self, other: object) -> bool:
        other = other.as_view() if isinstance(other, ID) else other
        if not isinstance(other, Neurons if is_plain_pynn() else PopulationView):
            return False
        return self.whole is other.whole and np.array_equal(self.indices, other.indices)

    def __ne__(self, other: object) -> bool:
        return not self == other

    @property
    def grandparent(self) -> Population:
        return self.whole

    @property
    def first_id(self) -> int:
        return self.whole.first_id + int(self.indices.min())

    @property
    def last_id(self) -> int:
        return self.whole.first_id + int(self.indices.max())

    @property
    def coordinates(self) -> Floats:
        return self.whole.coordinates[:, self.indices]

    @property
    def positions(self) -> Floats:
        return _laid_out(self.coordinates)

    def index_in_grandparent(self, indices: Any) -> Any:
        if isinstance(indices, int | np.integer):
            return int(self.indices[indices])
        return NeuronList(self.indices[indices if isinstance(indices, slice) else list(indices)].tolist())

    def index_from_parent_index(self, indices: Any) -> Any:
        places = np.full(self.parent.size, -1)
        places[self._chosen] = np.arange(self.size)
        return places[indices]

    def id_to_index(self, id: Any) -> Any:
        """From an index in the population, which is a cell's `id`, to one in the view."""
        if not isinstance(id, int | np.integer):
            return NeuronList(self.id_to_index(each) for each in id)
        index = int(id)
        if isinstance(id, ID) or is_plain_pynn() or index not in self.indices:
            index -= self.whole.first_id
            if index not in self.indices:
                raise both(ValueError, IndexError)(f"Neuron {id} is not in the view {self.label!r}")
            not_on_board("a cell or its global identifier in a view's id_to_index", "Give cell.id")
        return int(np.argmax(self.indices == index))


@board_lacks("Population", {"id_to_local_index": "Use id_to_index"})
class Population(_Viewable, common.Population):
    celltype: CellType
    fields: Message
    values: NeuronValues
    recorder: Recorder
    last_id: int

    def __init__(
        self,
        size: float | tuple[int, ...] | None,
        cellclass: CellType | type[CellType],
        cellparams: dict[str, Any] | None = None,
        structure: Any = None,
        initial_values: dict[str, Any] | None = None,
        label: str | None = None,
        additional_parameters: dict[str, Any] | None = None,
        **additional_kwargs: Any,
    ) -> None:
        self.state = state = simulator.current()
        self.whole = self
        self.size, self._structure = _size_and_structure(size, structure)
        self.indices = np.arange(self.size)
        self.first_id: int = state.populations[-1].last_id + 1 if state.populations else 0
        self.last_id = self.first_id + self.size - 1
        self.number = len(state.populations)
        self.annotations: dict[str, Any] = {}
        self.is_filled_by_host = False
        self._coordinates: Floats | None = None
        #: Whether it has any in sPyNNaker. Here, a population without a structure lies on a line.
        self.has_positions = self._structure is not None
        self._made_at = users_line()
        self.celltype = celltype = _instance_of(cellclass, cellparams)
        self.label = str(label or f"{celltype.name} vertex")

        given = {**(additional_parameters or {}), **additional_kwargs}
        if given.get("seed") is None:
            given["seed"] = getattr(celltype, "seed", None)
        if given.get("neurons_per_core") is None:
            given["neurons_per_core"] = state.neurons_per_core.get(type(celltype))
        self._per_core = given["neurons_per_core"]
        self.udp = {key: given.pop(key, None) for key in ("port", "virtual_key") if isinstance(celltype, SpikeInjector)}
        self.fields = hints.population_fields(state, given, celltype.receptor_types)
        hints.add_defaults(state, self.fields, celltype, self.size)
        #: What is drawn for the projections onto it follows its seed, if it has one.
        self.wiring_rng = NumpyRNG(draw_seed(NumpyRNG(self.fields["seed"]))) if "seed" in self.fields else None

        self.recorder = Recorder(self)
        self.values = NeuronValues(self)
        values = {name: value for name, value in celltype.values.items() if value is not None}
        initial = {name: values.pop(name) for name in list(values) if self.values.is_state(name)}
        initial.update(initial_values or {})
        warn_of([*self._refusals(size), *self._refusals_of_values({**values, **initial})])
        self.values.assign("parameters", self.indices, values)
        self._initialize(initial)

        state.change_structure("Adding a population")
        self.label = state.population_label(self.label)
        self.file_label = state.unique_label(self.label if label else f"population{self.number}")
        state.populations.append(self)

    def _refusals(self, size: object) -> Iterator[Refusal]:
        if isinstance(size, tuple):
            yield "a tuple as a population's size", "Give the number of neurons, and a structure such as Grid2D"
        # A cell type made from equations is plainly vspin's own.
        if isinstance(self.celltype.definition, str) and not self.celltype.is_on_board():
            yield f"the cell {self.celltype.name}", "Choose one of sPyNNaker's, or write this one in C"

    @property
    def structure(self) -> Any:
        return self._structure

    @structure.setter
    def structure(self, structure: Any) -> None:
        self._structure, self._coordinates = structure, None

    @property
    def coordinates(self) -> Floats:
        if self._coordinates is None:
            self._coordinates = (self._structure or space.Line()).generate_positions(self.size)
        return self._coordinates

    @property
    def positions(self) -> Floats:
        """A row for each neuron."""
        if not self.has_positions and called_by_script():
            not_on_board("the positions of a population without a structure", "Give it structure=Line()")
        return _laid_out(self.coordinates)

    @positions.setter
    def positions(self, positions: Any) -> None:
        """As in sPyNNaker, these are given with a row for each axis."""
        if np.shape(positions) != (3, self.size):
            raise ConfigurationException(f"Give positions of the shape (3, {self.size}), not {np.shape(positions)}")
        self._coordinates, self.has_positions = np.array(positions, dtype=float), True

    def id_to_index(self, id: Any) -> Any:
        if isinstance(id, ID) and called_by_script():
            not_on_board("a cell in id_to_index", "Use cell.id")
        if not isinstance(id, int | np.integer | float):
            return NeuronList(self.id_to_index(each) for each in id)
        if not self.first_id <= id <= self.last_id:
            raise ValueError(f"{self.label!r} has the identifiers {self.first_id} to {self.last_id}, not {id}")
        return int(id) - self.first_id

    def index_to_id(self, index: Any) -> Any:
        if np.iterable(index):
            return [self.index_to_id(each) for each in index]
        if not 0 <= index < self.size:
            raise ValueError(f"{self.label!r} has the indices 0 to {self.size - 1}, not {index}")
        return int(index) + self.first_id

    @staticmethod
    def create(cellclass: Any, cellparams: dict[str, Any] | None = None, n: int = 1) -> Population:
        return Population(n, cellclass, cellparams)

    def set_max_atoms_per_core(self, max_atoms_per_core: int | Sequence[int]) -> None:
        limit = hints.neurons_per_core(max_atoms_per_core)
        if limit > _MOST_NEURONS_PER_CORE and not isinstance(self.celltype, SpikeSource) and not self._is_convolved():
            not_on_board(f"over {_MOST_NEURONS_PER_CORE} neurons on a core", "Give a lower limit")
        self._set_field("neurons_per_core", limit)
        self._per_core = max_atoms_per_core

    def _is_convolved(self) -> bool:
        return any(one.is_local and self in one.targets for one in self.state.projections)

    def add_placement_constraint(self, x: int, y: int, p: int | None = None) -> None:
        self._set_field("placement", {"x": x, "y": y} if p is None else {"x": x, "y": y, "p": p})

    def _set_field(self, name: str, value: object) -> None:
        self.state.check(f"Population {self.label!r}", populations=[{**self.to_file(), name: value}])
        self.state.change_structure("Changing a population's mapping")
        self.fields[name] = value

    @property
    def grid(self) -> tuple[int, ...] | None:
        """Its sides, if its structure is a grid that its neurons fill."""
        if not isinstance(self._structure, space.Grid2D | space.Grid3D):
            return None
        try:
            return tuple(map(int, self._structure.calculate_size(self.size)))
        except Exception:  # PyNN raises no class of its own.
            return None

    @property
    def tile(self) -> tuple[int, ...] | None:
        """Its limit of neurons per core, if that divides its grid."""
        grid, limits = self.grid, np.ravel(0 if self._per_core is None else self._per_core)
        divides = grid and len(limits) == len(grid) and limits.all() and not (grid % limits).any()
        return tuple(map(int, limits)) if divides else None

    def check_shape(self) -> None:
        """Left until the network is mapped, since the limit may be set after the population is made."""
        is_grid = isinstance(self._structure, space.Grid2D | space.Grid3D)
        if not self.tile if is_grid else np.size(self._per_core) > 1:
            not_on_board(
                f"a population of the shape {self.grid or (self.size,)} without a limit per core for each dimension",
                "Give neurons_per_core a tuple, each of whose numbers divides its dimension",
                self._made_at,
            )

    def grid_fields(self) -> Message:
        return {name: sides for name, sides in (("shape", self.grid), ("neurons_per_core", self.tile)) if sides}

    def outline(self) -> Message:
        """Enough of the population for vspin to check a projection or a current source against."""
        return {"size": self.size, "cell_type": self.celltype.definition}

    def to_file(self) -> Message:
        entry = {**self.outline(), "label": self.file_label, **self.values.to_file(), **self.fields}
        entry |= self.grid_fields()
        if self.state.segment_counter > 0 and isinstance(self.celltype, SpikeSourcePoisson):
            # A board that is loaded again would otherwise repeat the noise of the first segment.
            entry.setdefault("seed", draw_seed(self.state.rng))
        return entry


def members(neurons: Any) -> Iterator[tuple[Population, Indices]]:
    """The populations, and the neurons in each, behind a population, view, assembly, cell or list of those."""
    if isinstance(neurons, Neurons):
        yield neurons.whole, neurons.indices
    elif isinstance(neurons, ID):
        yield neurons.parent, np.array([neurons.id])
    else:
        for part in neurons.populations if isinstance(neurons, Assembly) else neurons:
            yield from members(part)


def _instance_of(cellclass: object, cellparams: dict[str, Any] | None) -> CellType:
    if isinstance(cellclass, CellType):
        if cellparams:
            raise ConfigurationException("Give parameters to the cell type or to the population, not to both")
        return cellclass
    if callable(cellclass):
        return _instance_of(cellclass(**(cellparams or {})), None)
    raise both(errors.InvalidModelError, ConfigurationException)(f"{cellclass!r} is not one of this simulator's cells")


def _size_and_structure(size: float | tuple[int, ...] | None, structure: Any) -> tuple[int, Any]:
    """Scripts divide sizes with `/`. A tuple stands for a line or a grid."""
    if isinstance(size, tuple):
        if structure is not None or not 1 <= len(size) <= 3:
            raise ConfigurationException("A tuple as the size has one to three numbers, and takes no structure")
        kind = (space.Line, space.Grid2D, space.Grid3D)[len(size) - 1]
        return _size_and_structure(math.prod(size), kind(*(size[0] / other for other in size[1:])))
    count = 1 if size is None else size
    if abs(count - round(count)) > 1e-3 or round(count) < 1:
        raise ConfigurationException(f"A population's size must be a whole number above zero, not {size}")
    return round(count), structure
