"""Populations, views and assemblies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pyNN import common, errors, parameters

from . import hints, simulator
from .cells import CellType
from .errors import ConfigurationException
from .link import Message
from .neuron_values import NeuronValues
from .recording import Recorder
from .sources import SpikeInjector, SpikeSourcePoisson
from .values import Floats, Indices, draw_seed


class ID(int, common.IDMixin):
    """One neuron. In sPyNNaker it is also a view of one, so it has a view's methods."""

    def __getattr__(self, name: str) -> Any:
        if name in ("record", "get", "set", "initialize", "get_data", "get_spike_counts", "spinnaker_get_data"):
            return getattr(self.as_view(), name)
        if name.startswith("_") or name == "parent":
            raise AttributeError(name)
        return self.as_view().get(name)

    def set_initial_value(self, variable: str, value: float) -> None:
        self.as_view().initialize(**{variable: value})


class Assembly(common.Assembly):
    _simulator = simulator

    @property
    def receptor_types(self) -> list[str]:
        """In the first population's order, which PyNN's own loses."""
        first, *others = (population.receptor_types for population in self.populations)
        return [receptor for receptor in first if all(receptor in other for other in others)]


class _Neurons(common.BasePopulation):
    """What a population and a view of it do alike, on `indices` of `whole`."""

    _simulator = simulator
    _assembly_class = Assembly
    whole: Population
    indices: Indices

    def get(self, parameter_names: str | Sequence[str], gather: bool = True, simplify: bool = True) -> Any:
        if not isinstance(parameter_names, str):
            return [self.get(name, gather, simplify) for name in parameter_names]
        self.celltype.require_parameter(parameter_names)
        if parameter_names not in self.whole.values.parameters:
            return None
        values = self.whole.values.parameters[parameter_names][self.indices]
        if values.dtype == object:
            values = np.fromiter(map(parameters.Sequence, values), object, len(values))
        return parameters.simplify(values) if simplify else values

    def set(self, **values: Any) -> None:
        """As in sPyNNaker, the name of a state variable sets its initial value."""
        states = {name: values.pop(name) for name in list(values) if self.whole.values.is_state(name)}
        if states:
            self.initialize(**states)
        for name in values:
            self.celltype.require_parameter(name)
        self.whole.values.assign("parameters", self.indices, values)

    def initialize(self, **values: Any) -> None:
        """Sets the values that the first run, and each run after a `reset`, starts from."""
        self.whole.values.assign("initial_values", self.indices, values)
        if self.whole.state.ticks > 0:
            self.whole.state.warn_once("As in sPyNNaker, initial values that are set between runs wait for reset()")

    def set_state(self, **values: Any) -> None:
        raise NotImplementedError("set_state is not supported: call reset() and initialize()")

    @property
    def current_values(self) -> None:
        raise NotImplementedError("current_values is not supported: record the variables")

    @property
    def initial_values(self) -> dict[str, Floats]:
        return {
            name: self.whole.values.initial_column(name)[self.indices] for name in self.celltype.default_initial_values
        }

    def record(
        self, variables: Any, to_file: Any = None, sampling_interval: float | None = None, locations: None = None
    ) -> None:
        if locations is not None:
            raise NotImplementedError("locations are not supported: record a compartment's own variable")
        self.recorder.select(variables, self.indices, sampling_interval)
        if isinstance(to_file, str):
            self.whole.state.write_on_end.append((self, variables, to_file))

    def spinnaker_get_data(self, variable: str, as_matrix: bool = False) -> Floats:
        """The last segment as rows of neuron, time and (but for spikes) value; or as samples by neurons."""
        return self.whole.recorder.table(variable, self.indices, as_matrix)

    def get_spike_counts(self, gather: bool = True) -> dict[int, int]:
        """By index in the population, as in sPyNNaker."""
        return self.whole.recorder.spike_counts(self.indices)

    def _get_cell_initial_value(self, cell: ID, variable: str) -> float:
        return float(self.whole.values.initial_column(variable)[self.whole.id_to_index(cell)])

    def _get_view(self, selector: Any, label: str | None = None) -> PopulationView:
        return PopulationView(self, selector, label)


class PopulationView(_Neurons, common.PopulationView):
    def __init__(self, parent: _Neurons, selector: Any, label: str | None = None) -> None:
        selector = [selector] if isinstance(selector, int | np.integer) else selector
        super().__init__(parent, selector if isinstance(selector, slice) else np.array(selector), label)
        self.whole = parent.whole
        self.indices = parent.indices[self.mask]


class Population(_Neurons, common.Population):
    _recorder_class = Recorder
    recorder: Recorder

    def __init__(
        self,
        size: float | tuple[int, ...],
        cellclass: CellType | type[CellType],
        cellparams: dict[str, Any] | None = None,
        structure: Any = None,
        initial_values: dict[str, Any] | None = None,
        label: str | None = None,
        additional_parameters: dict[str, Any] | None = None,
        **additional_kwargs: Any,
    ) -> None:
        self.state = simulator.current()
        self.state.change_structure("Adding a population")
        self.whole = self
        self.learning_rule: Message | None = None
        celltype = _instance_of(cellclass, cellparams)
        given = {**(additional_parameters or {}), **additional_kwargs}
        self.udp = {key: given.pop(key, None) for key in ("port", "virtual_key") if isinstance(celltype, SpikeInjector)}
        self.fields = hints.population_fields(self.state, given, celltype.receptor_types)
        if limit := self.state.neurons_per_core.get(type(celltype)):
            self.fields.setdefault("neurons_per_core", limit)
        label = label or f"population{len(self.state.populations)}"
        super().__init__(_whole_number(size), celltype, structure=structure, label=label)
        self.values = NeuronValues(self)
        self.set(**{name: value for name, value in celltype.values.items() if value is not None})
        self.initialize(**(initial_values or {}))
        self.file_label = self.state.unique_label(str(label))
        self.number = len(self.state.populations)
        self.state.populations.append(self)

    def _create_cells(self) -> None:
        first = sum(population.size for population in self.state.populations)
        self.indices = np.arange(self.size)
        self.all_cells = np.fromiter(map(ID, range(first, first + self.size)), object, self.size)
        for cell in self.all_cells:
            cell.parent = self
        self._mask_local = np.ones(self.size, dtype=bool)

    @property
    def initial_values(self) -> dict[str, Floats]:
        return super().initial_values

    @initial_values.setter
    def initial_values(self, _empty: object) -> None:
        """PyNN's constructor starts from an empty dictionary."""

    def initialize(self, **values: Any) -> None:
        # PyNN's constructor sets the default initial values. Those are vspin's to work out, from the parameters.
        if hasattr(self, "values"):
            super().initialize(**values)

    def set_max_atoms_per_core(self, max_atoms_per_core: int | Sequence[int]) -> None:
        self._set_field("neurons_per_core", hints.neurons_per_core(max_atoms_per_core))

    def add_placement_constraint(self, x: int, y: int, p: int | None = None) -> None:
        self._set_field("placement", {"x": x, "y": y} if p is None else {"x": x, "y": y, "p": p})

    def _set_field(self, name: str, value: object) -> None:
        self.state.change_structure("Changing a population's mapping")
        self.state.check(f"Population {self.label!r}", populations=[{**self.to_file(), name: value}])
        self.fields[name] = value

    def outline(self) -> Message:
        """Enough of the population for vspin to check a projection or a current source against."""
        return {"size": self.size, "cell_type": self.celltype.definition}

    def to_file(self) -> Message:
        entry = {**self.outline(), "label": self.file_label, **self.values.to_file(), **self.fields}
        if self.state.segment_counter > 0 and isinstance(self.celltype, SpikeSourcePoisson):
            # A board that is loaded again would otherwise repeat the noise of the first segment.
            entry.setdefault("seed", draw_seed(self.state.rng))
        return entry


def members(neurons: Any) -> Iterator[tuple[Population, Indices]]:
    """The populations, and the neurons in each, behind a population, view, assembly, cell or list of those."""
    if isinstance(neurons, _Neurons):
        yield neurons.whole, neurons.indices
    elif isinstance(neurons, ID):
        yield neurons.parent, np.array([neurons.parent.id_to_index(neurons)])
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
    raise errors.InvalidModelError(f"{cellclass!r} is not one of this simulator's cell types")


def _whole_number(size: float | tuple[int, ...]) -> int | tuple[int, ...]:
    """Scripts divide sizes with `/`."""
    if isinstance(size, tuple):
        return size
    if abs(size - round(size)) > 1e-3 or size < 1:
        raise ConfigurationException(f"A population's size must be a whole number above zero, not {size}")
    return round(size)
