"""Mapping hints. Those that vspin does not model are accepted with one warning each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .errors import ConfigurationException
from .link import Message
from .portability import not_on_board
from .simulator import State, current

_NOT_MODELLED = {
    "allow_delay_extensions": "delay cores are added wherever a delay needs them",
    "pad_to_length": "rows are as long as their synapses need",
    "partition_id": "a population sends each spike once, under one key",
    "splitter": "populations are always cut into equal slices",
}
_POISSON_PER_CORE = 500
_ALSO_KNOWN_AS = {"splitter_object": "splitter"}


def not_modelled(state: State, hint: str) -> None:
    hint = _ALSO_KNOWN_AS.get(hint, hint)
    reason = f": {_NOT_MODELLED[hint]}" if hint in _NOT_MODELLED else ""
    state.warn_once(f"The hint {hint} is not modelled and has no effect{reason}")


def neurons_per_core(limit: float | Sequence[int]) -> int:
    """A population with a shape takes a limit for each dimension."""
    return int(np.prod(limit))


def population_fields(state: State, hints: dict[str, Any], receptors: Sequence[str]) -> Message:
    """Turns `additional_parameters` into fields of the network file."""
    fields: Message = {}
    for hint, value in hints.items():
        if value is None:
            continue
        if hint == "seed":
            fields["seed"] = int(value) % 2**32
        elif hint == "neurons_per_core":
            fields["neurons_per_core"] = neurons_per_core(value)
        elif hint == "n_synapse_cores":
            fields["synapse_cores"] = _synapse_cores(value)
        elif _ALSO_KNOWN_AS.get(hint, hint) == "splitter" and isinstance(value, Splitter):
            if value.synapse_cores is not None:
                fields.setdefault("synapse_cores", value.synapse_cores)
        elif hint == "max_rate":
            fields["max_rate_hz"] = float(value)
        elif hint == "max_expected_summed_weight":
            fields[hint] = dict(zip(receptors, map(float, value), strict=True))
        elif hint == "n_steps_per_timestep" and receptors:
            fields["steps_per_timestep"] = value
        else:
            not_modelled(state, hint)
    return fields


def set_number_of_neurons_per_core(neuron_type: type, max_permitted: float | Sequence[int] | None) -> None:
    """Limits the populations of this type that are made from now on."""
    if not isinstance(neuron_type, type):
        raise ConfigurationException(f"Give the cell type's class, such as sim.IF_curr_exp, not {neuron_type!r}")
    state = current()
    if state.populations:
        not_on_board(
            "set_number_of_neurons_per_core once there is a population",
            "Call it before the first: it does not affect those that are already made",
        )
    state.neurons_per_core[neuron_type] = max_permitted


def set_number_of_synapse_cores(neuron_type: type, n_synapse_cores: int | None) -> None:
    """For the populations of this type that are made from now on. With None, the toolchain's rule decides."""
    current().synapse_cores[neuron_type] = None if n_synapse_cores is None else _synapse_cores(n_synapse_cores)


def _synapse_cores(count: float) -> int:
    if count < 0 or count != int(count):
        raise ConfigurationException(f"The number of synapse cores must be a whole number from 0 up, not {count!r}")
    return int(count)


def add_defaults(state: State, fields: Message, celltype: Any, size: int) -> None:
    """Packs sources as the toolchain does, and gives neurons the synapse cores that were set for their type."""
    if not celltype.receptor_types:
        fields.setdefault("neurons_per_core", _POISSON_PER_CORE if "Poisson" in type(celltype).__name__ else size)
    elif (count := state.synapse_cores.get(type(celltype))) is not None:
        fields.setdefault("synapse_cores", count)


def set_allow_delay_extensions(neuron_type: type, allow_delay_extensions: bool) -> None:
    not_modelled(current(), "allow_delay_extensions")


class Splitter:
    """Stands for any of the toolchain's splitters."""

    synapse_cores: int | None = None

    def __init__(self, *_args: object, **_kwargs: object) -> None:
        pass


class SplitterPopulationVertexFixed(Splitter):
    """Keeps neurons and their synapses on one core."""

    synapse_cores = 0


class SplitterPopulationVertexNeuronsSynapses(Splitter):
    """Older releases take the number of synapse cores here."""

    def __init__(self, n_synapse_vertices: int = 1, *_args: object, **_kwargs: object) -> None:
        self.synapse_cores = _synapse_cores(n_synapse_vertices)


SplitterFixedLegacy = SplitterOneToOneLegacy = SplitterPoissonDelegate = Splitter
SplitterAbstractPopulationVertexFixed = SplitterAbstractPopulationVertexSlice = SplitterPopulationVertexFixed
SplitterAbstractPopulationVertexNeuronsSynapses = SplitterPopulationVertexNeuronsSynapses
