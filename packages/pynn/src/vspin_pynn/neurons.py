"""What a population and a view of it do alike, and the single cell."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from pyNN import common, errors, random
from pyNN.random import RandomDistribution

from . import simulator
from .catalogue import board_unit
from .errors import warn
from .exceptions import ConfigurationException, both
from .portability import Refusal, board_lacks, called_by_script, is_plain_pynn, not_on_board, warn_of
from .readings import NeuronList, ParameterList, Readings
from .recording import PER_CORE
from .sources import SpikeSource, SpikeSourcePoissonVariable
from .values import Floats, Indices, has_own_seed, is_drawn_by_board

if TYPE_CHECKING:
    import neo

    from .populations import Population, PopulationView

SEED_THE_POPULATION = "Leave the rng out, and give the target population a seed: Population(..., seed=1)"


@board_lacks("cell", {"position": "Take the row cell.id of its population's positions"})
class ID(int, common.IDMixin):
    """One neuron: as in sPyNNaker a view of one, and as in PyNN a number that is unique in the simulation."""

    parent: Population
    #: sPyNNaker makes a plain view of a NumPy index, and that gives lists.
    _gives_lists = False

    @property
    def id(self) -> int:
        """Its index in its population."""
        return int(self) - self.parent.first_id

    def as_view(self) -> PopulationView:
        return self.parent._get_view(self.id)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "parent":
            raise AttributeError(name)
        value = getattr(self.as_view(), name)
        return value[0] if name in self.celltype.default_parameters and not self._gives_lists else value

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "parent" and (self.celltype.has_parameter(name) or self.parent.values.is_state(name)):
            self.set_parameters(**{name: value})
            return
        if name != "parent" and called_by_script():
            not_on_board(f"setting a cell's {name}", "Set only parameters in this way")
        object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return 1

    def __iter__(self) -> Iterator[ID]:
        yield self

    def __bool__(self) -> bool:
        return True

    @property
    def local(self) -> bool:
        return True

    def get_parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.celltype.default_parameters}

    def get_initial_value(self, variable: str) -> float:
        return self.parent.values.read_initial(variable, np.array([self.id]))[0]

    @property
    def initial_values(self) -> dict[str, float]:
        return {name: self.get_initial_value(name) for name in self.celltype.default_initial_values}

    def set_initial_value(self, variable: str, value: float) -> None:
        self.as_view().initialize(**{variable: value})


def cell_of(population: Population, index: int) -> ID:
    cell = ID(population.first_id + index)
    cell.parent = population
    return cell


@board_lacks(
    "Population",
    {
        "nearest save_positions position_generator": "Work from the population's positions",
        "tset rset": "Use set",
        "record_v record_gsyn": "Use record",
        "getSpikes get_v get_gsyn": "Use get_data",
        "printSpikes print_v print_gsyn": "Use write_data",
        "meanSpikeCount": "Use mean_spike_count",
        "annotate": "Update the population's annotations",
        "receptor_types injectable": "Name the receptors yourself",
    },
)
class Neurons(common.BasePopulation):
    """The neurons `indices` of `whole`."""

    _simulator = simulator
    whole: Population
    indices: Indices

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "celltype" not in vars(self) or not self.celltype.has_parameter(name):
            raise both(AttributeError, KeyError)(f"A {type(self).__name__} has no attribute or parameter {name}")
        if self is self.whole:
            not_on_board("a parameter as a population's attribute", f"Use get({name!r})")
        return self.get(name)

    def __setattr__(self, name: str, value: Any) -> None:
        # A subclass may have attributes of its own, also in sPyNNaker.
        if called_by_script() and type(self).__module__.startswith("vspin_pynn"):
            if self.celltype.has_parameter(name) or self.whole.values.is_state(name):
                if self is self.whole:
                    not_on_board("a parameter as a population's attribute", f"Use set({name}=...)")
                self.set(**{name: value})
                return
            if name != "positions":
                not_on_board(
                    f"assigning to the {name} of a {type(self).__name__}",
                    "It does not reach the simulation: give it to the constructor, or keep it in a variable",
                )
        super().__setattr__(name, value)

    @functools.cached_property
    def all_cells(self) -> NDArray[np.object_]:
        if self is not self.whole:
            return np.asarray(self.whole.all_cells[self.indices])
        return np.fromiter((cell_of(self.whole, index) for index in range(self.size)), object, self.size)

    @property
    def local_cells(self) -> NDArray[np.object_]:
        return self.all_cells

    @property
    def _mask_local(self) -> NDArray[np.bool_]:
        return np.ones(self.size, dtype=bool)

    def is_local(self, id: object) -> bool:
        return True

    def _get_view(self, selector: Any, label: str | None = None) -> PopulationView:
        raise NotImplementedError

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, int | np.integer):
            return self._get_view(index)
        [found] = self._get_view(index).indices.tolist()
        if isinstance(index, int) or is_plain_pynn():
            return self.whole.all_cells[found] if "all_cells" in vars(self.whole) else cell_of(self.whole, found)
        cell = cell_of(self.whole, found)
        cell._gives_lists = True
        return cell

    def sample(self, n: int, rng: Any = None) -> PopulationView:
        chosen = (rng or random.NumpyRNG()).permutation(np.arange(self.size))[:n]
        return self._get_view(chosen, f"Random sample size {n} from {self.label}")

    @property
    def coordinates(self) -> Floats:
        """By axis and then neuron, as PyNN has its positions."""
        raise NotImplementedError

    @property
    def position_generator(self) -> Callable[[Any], Floats]:
        return lambda index: self.coordinates.T[index]

    def _get_cell_position(self, cell: ID) -> Floats:
        return self.whole.coordinates[:, cell.id]

    def _set_cell_position(self, cell: ID, position: Floats) -> None:
        self.whole.coordinates[:, cell.id] = position

    def find_units(self, variable: Any) -> str:
        name, celltype = getattr(variable, "name", variable), self.celltype
        if not (self.can_record(name) or celltype.has_parameter(name) or name in celltype.whole_state):
            raise errors.NonExistentParameterError(name, type(celltype).__name__, celltype.get_parameter_names())
        own = {} if celltype.is_on_board() else celltype.units
        return str(own.get(name, board_unit(celltype.definition, name) if name not in PER_CORE else ""))

    def can_record(self, variable: str, location: None = None) -> bool:
        return variable in self.whole.recorder.recordable

    def get(self, parameter_names: str | Iterable[str], gather: bool = True, simplify: bool = True) -> Any:
        """A list with a value for each neuron or, for several names, such lists by name."""
        read = self.whole.values.read_parameter
        if isinstance(parameter_names, str):
            return ParameterList(parameter_names, read(parameter_names, self.indices), simplify)
        return Readings({name: NeuronList(read(name, self.indices), simplify) for name in parameter_names})

    def set(self, **values: Any) -> None:
        """The name of a state variable sets its initial value."""
        states = {name: values.pop(name) for name in list(values) if self.whole.values.is_state(name)}
        for name in values:
            self.celltype.require_parameter(name)
        warn_of([*self._refusals_of_set(values, states), *self._refusals_of_values({**values, **states})])
        if "spike_times" in values and len(np.unique(self.indices)) < self.whole.size:
            warn("On a board, spike times that are set through a view go to all neurons. Set them on the population.")
        if states:
            self._initialize(states)
        self.whole.values.assign("parameters", self.indices, values)

    def _refusals_of_set(self, values: dict[str, Any], states: dict[str, Any]) -> Iterator[Refusal]:
        if states:
            yield "a state variable in set", "Use initialize, or set_state between runs"
        times = values.get("spike_times")
        if self.whole.state.has_run and np.iterable(times) and any(map(np.iterable, times)):
            yield (
                "a list of spike times for each neuron after a run",
                "Give them at the start, or one list for all",
            )
        if values and isinstance(self.celltype, SpikeSourcePoissonVariable):
            yield "changing a variable-rate source", "Give it all its rates at the start, or use SpikeSourcePoisson"

    def _refusals_of_values(self, values: dict[str, Any]) -> Iterator[Refusal]:
        whole, celltype = self.whole, self.celltype
        if isinstance(celltype, SpikeSource):
            if any(isinstance(value, RandomDistribution) or callable(value) for value in values.values()):
                yield "a distribution or a function for a source's values", "Give a list, with an entry for each neuron"
            return
        for name in values.keys() & celltype.whole_state.keys() - celltype.default_initial_values.keys():
            yield f"the state variable {name}", "Leave it out"
        # A list for the whole population makes the host work out all its values, with any generator.
        whole.is_filled_by_host |= any(
            not is_drawn_by_board(value) and (self is whole or isinstance(value, RandomDistribution))
            for value in values.values()
        )
        seeded = any(isinstance(value, RandomDistribution) and has_own_seed(value.rng) for value in values.values())
        if seeded and whole.state.refuses_seeded_rng and not whole.is_filled_by_host:
            yield "a seeded rng for a neuron's values", SEED_THE_POPULATION.replace("target ", "")

    def initialize(self, **values: Any) -> None:
        """Sets the values that the first run, and each run after a `reset`, starts from."""
        warn_of(self._refusals_of_values(values))
        self._initialize(values)

    def _initialize(self, values: dict[str, Any]) -> None:
        try:
            self.whole.values.assign("initial_values", self.indices, values)
        except ConfigurationException as error:
            if values.keys() <= self.celltype.whole_state.keys():
                raise
            raise both(ConfigurationException, KeyError)(*error.args) from None
        if values and self.whole.recorder.has_run():
            self.whole.state.warn_once(
                "As in sPyNNaker, initial values that are set between runs wait for reset(). set_state acts at once."
            )

    def set_state(self, **values: Any) -> None:
        """Changes the state for the next run, and leaves the initial values alone."""
        warn_of(self._refusals_of_values(values))
        self.whole.values.set_state(self.indices, values)

    def _state_by_name(self, read: Callable[[str, Indices], list[float]]) -> Readings:
        def hidden(name: str) -> NeuronList:
            values = NeuronList(read(name, self.indices))
            not_on_board(f"the state variable {name}", "Leave it out")
            return values

        shown = self.celltype.default_initial_values
        return Readings({name: NeuronList(read(name, self.indices)) for name in shown}, hidden)

    @property
    def current_values(self) -> Readings:
        return self._state_by_name(self.whole.values.read_state)

    @property
    def initial_values(self) -> Readings:
        if self is self.whole:
            self.whole.state.warn_if_ended("initial_values")
        return self._state_by_name(self.whole.values.read_initial)

    def inject(self, current_source: Any) -> None:
        current_source.inject_into(self)

    def _asked(self) -> Indices | None:
        """To the recorder, a view of all neurons is still a view."""
        return None if self is self.whole else self.indices

    def record(
        self, variables: Any, to_file: Any = None, sampling_interval: float | None = None, locations: None = None
    ) -> None:
        if locations is not None:
            raise NotImplementedError("locations are not supported: record a compartment's own variable")
        self.whole.recorder.select(variables, self._asked(), sampling_interval)
        if isinstance(to_file, str | os.PathLike) or hasattr(to_file, "write"):
            self.whole.state.write_on_end.append((self, variables, to_file))
        elif to_file:
            not_on_board(f"to_file={to_file!r}", "Nothing is written: give a file's name")

    def get_data(
        self,
        variables: str | Iterable[str] | None = "all",
        gather: bool = True,
        clear: bool = False,
        locations: None = None,
        *,
        annotations: dict[str, Any] | None = None,
    ) -> neo.Block:
        return self.whole.recorder.block(variables, self._asked(), clear, annotations)

    def write_data(
        self,
        io: Any,
        variables: str | Iterable[str] | None = "all",
        gather: bool = True,
        clear: bool = False,
        annotations: dict[str, Any] | None = None,
        locations: None = None,
    ) -> None:
        self.whole.recorder.write(io, variables, self._asked(), clear, annotations)

    def spinnaker_get_data(
        self, variable: str | list[str], as_matrix: bool = False, view_indexes: Iterable[int] | None = None
    ) -> Floats:
        """The last segment as rows of neuron, time and (but for spikes) value; or as samples by neurons."""
        if not isinstance(variable, str):
            if len(variable) != 1:
                raise ConfigurationException(f"spinnaker_get_data takes one variable at a time, not {variable}")
            [variable] = variable
        asked = self._asked() if view_indexes is None else self._get_view(list(view_indexes)).indices
        return self.whole.recorder.table(variable, asked, as_matrix)

    def get_spike_counts(self, gather: bool = True) -> dict[int, int]:
        """By index in the population, with 0 for a neuron that was not recorded."""
        return self.whole.recorder.spike_counts(self.indices)
