"""Cell types. Their equations, parameters and defaults are vspin's, and are asked for when first needed."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from pyNN import errors
from pyNN.parameters import ParameterSpace
from pyNN.standardmodels import StandardCellType

from . import hints
from .catalogue import BOARD_CELLS, HIDDEN_STATE
from .exceptions import both
from .link import Message, link


class CellType(StandardCellType):
    """What neurons and spike sources share. Values stay as given until a population says how many there are."""

    #: The `cell_type` of the network file: a built-in's name, or a model's equations.
    definition: ClassVar[str | Message]
    #: Parameters that hold a list for each neuron.
    list_parameters: ClassVar[tuple[str, ...]] = ()

    #: All the state that vspin keeps, with its first values. `default_initial_values` is what sPyNNaker shows of it.
    whole_state: ClassVar[Any] = {}

    def __init__(self, *in_order: Any, **named: Any) -> None:
        order = self._signature() if in_order else []
        positional = dict(zip(order, in_order, strict=False))
        if len(in_order) > len(order) or positional.keys() & named.keys():
            raise TypeError(f"{type(self).__name__} takes {', '.join(order)}, each once")
        values = {**positional, **named}
        #: Of a stochastic cell's draws. It stands for the population's seed.
        self.seed = values.pop("seed", None) if self._takes_seed() else None
        for name in values:
            if name not in self.whole_state:
                self.require_parameter(name, TypeError)
        self.values = {**self.default_parameters, **values}

    @classmethod
    def is_on_board(cls) -> bool:
        """Whether sPyNNaker has this cell."""
        return True

    def _takes_seed(self) -> bool:
        return False

    def _signature(self) -> list[str]:
        return [*self.default_parameters, *self.default_initial_values]

    @property
    def name(self) -> str:
        return type(self).__name__

    def require_parameter(self, name: str, also: type[Exception] = LookupError) -> None:
        if name not in self.default_parameters:
            raise both(errors.NonExistentParameterError, also)(name, type(self).__name__, self.get_parameter_names())

    @property
    def parameter_space(self) -> ParameterSpace:
        numbers = [name for name in self.default_parameters if name not in self.list_parameters]
        return ParameterSpace({name: self.values[name] for name in numbers})

    @classmethod
    def set_model_max_atoms_per_dimension_per_core(cls, n_atoms: float | Sequence[int] | None) -> None:
        hints.set_number_of_neurons_per_core(cls, n_atoms)

    set_model_max_atoms_per_core = set_model_max_atoms_per_dimension_per_core

    @classmethod
    def set_model_n_synapse_cores(cls, n_synapse_cores: int | None) -> None:
        hints.set_number_of_synapse_cores(cls, n_synapse_cores)

    @classmethod
    def set_model_allow_delay_extensions(cls, allow: bool) -> None:
        hints.set_allow_delay_extensions(cls, allow)


class _FromModel:
    """A class attribute that is read from the cell's model."""

    def __init__(self, read: Callable[[Message], object]) -> None:
        self._read = read

    def __get__(self, _instance: object, cell_type: type) -> Any:
        return self._read(_model_of(cell_type))


@functools.cache
def _model_of(cell_type: Any) -> Message:
    model = link().call("cell", subject=cell_type.__name__, definition=cell_type.definition)
    hidden = [*HIDDEN_STATE, *BOARD_CELLS[cell_type.definition].hidden.split()] if cell_type.is_on_board() else []
    return {**model, "hidden": hidden}


class Neuron(CellType):
    """The base of every neuron type. State variables, such as `v`, may be given with the parameters."""

    default_parameters = _FromModel(lambda model: {key: float(value) for key, value in model["parameters"].items()})
    whole_state = _FromModel(lambda model: dict(model["initial_values"]))
    default_initial_values = _FromModel(
        lambda model: {key: value for key, value in model["initial_values"].items() if key not in model["hidden"]}
    )
    receptor_types = _FromModel(lambda model: tuple(model["receptors"]))
    recordable = _FromModel(lambda model: ["spikes", *model["recordable"]])
    units = _FromModel(lambda model: dict(model["recordable"]))
    conductance_based = _FromModel(lambda model: model["conductance_based"])

    @classmethod
    def is_on_board(cls) -> bool:
        return isinstance(cls.definition, str) and cls.definition in BOARD_CELLS

    def _takes_seed(self) -> bool:
        return self.is_on_board() and "seed" in self._signature()

    def _signature(self) -> list[str]:
        return BOARD_CELLS[str(self.definition)].signature.split() if self.is_on_board() else super()._signature()

    @property
    def name(self) -> str:
        return BOARD_CELLS[str(self.definition)].name if self.is_on_board() else super().name


def cell_type(name: str, **definition: object) -> type[Neuron]:
    """A cell type of your own. The keywords are those of a model in a network file: `extends`, `membrane`, ..."""
    made = type(name, (Neuron,), {"definition": {"name": name, **definition}})
    _model_of(made)
    return made


def built_in(name: str) -> type[Neuron]:
    return type(name, (Neuron,), {"definition": name})


IF_curr_exp = built_in("IF_curr_exp")
IF_cond_exp = built_in("IF_cond_exp")
IF_curr_alpha = built_in("IF_curr_alpha")
IF_curr_delta = built_in("IF_curr_delta")
Izhikevich = built_in("Izhikevich")
