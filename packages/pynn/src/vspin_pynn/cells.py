"""Cell types. Their equations, parameters and defaults are vspin's, and are asked for when first needed."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from pyNN import errors
from pyNN.parameters import ParameterSpace
from pyNN.standardmodels import StandardCellType

from . import hints
from .link import Message, link


class CellType(StandardCellType):
    """What neurons and spike sources share. Values stay as given until a population says how many there are."""

    #: The `cell_type` of the network file: a built-in's name, or a model's equations.
    definition: ClassVar[str | Message]
    #: Parameters that hold a list for each neuron.
    list_parameters: ClassVar[tuple[str, ...]] = ()

    def __init__(self, **values: Any) -> None:
        for name in values:
            if name not in self.default_initial_values:
                self.require_parameter(name)
        self.values = {**self.default_parameters, **values}

    def require_parameter(self, name: str) -> None:
        if name not in self.default_parameters:
            raise errors.NonExistentParameterError(name, type(self).__name__, self.get_parameter_names())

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
    return dict(link().call("cell", subject=cell_type.__name__, definition=cell_type.definition))


class Neuron(CellType):
    """The base of every neuron type. State variables, such as `v`, may be given with the parameters."""

    default_parameters = _FromModel(lambda model: {key: float(value) for key, value in model["parameters"].items()})
    default_initial_values = _FromModel(lambda model: dict(model["initial_values"]))
    receptor_types = _FromModel(lambda model: tuple(model["receptors"]))
    recordable = _FromModel(lambda model: ["spikes", *model["recordable"]])
    units = _FromModel(lambda model: dict(model["recordable"]))
    conductance_based = _FromModel(lambda model: model["conductance_based"])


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
