"""Why sPyNNaker would refuse a projection."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from pyNN import connectors as pynn
from pyNN.random import RandomDistribution

from . import connectors
from .dynamics import Neuromodulation, StructuralMechanism, StructuralMechanismStatic, WeightChangeable, WeightChanger
from .neurons import SEED_THE_POPULATION
from .populations import NO_ASSEMBLIES, Assembly, Population, PopulationView
from .portability import Refusal
from .sources import SpikeSourcePoisson
from .stencils import KernelConnector, LocalConnector
from .values import has_own_seed, is_drawn_by_board

if TYPE_CHECKING:
    from .projections import Projection

_AS_A_LIST = "Work the connections out in the script, and use FromListConnector"
_DRAWN_BY_A_BOARD = (
    connectors.OneToOneConnector,
    connectors.AllToAllConnector,
    connectors.FixedProbabilityConnector,
    connectors.FixedNumberPreConnector,
    connectors.FixedNumberPostConnector,
    connectors.FixedTotalNumberConnector,
    connectors.AllButMeConnector,
    connectors.OneToOneOffsetConnector,
    KernelConnector,
)


def refusals_of(projection: Projection, connector: Any) -> Iterator[Refusal]:
    ends = (projection.pre, projection.post)
    for end in ends:
        if isinstance(end, Assembly):
            yield NO_ASSEMBLIES
        elif isinstance(end, PopulationView) and (np.diff(end.indices) != 1).any():
            yield "a projection's view whose neurons are not adjacent and ascending", _AS_A_LIST
    yield from _of_connector(connector)
    if isinstance(connector, LocalConnector):
        yield from connector.refusals()
    elif isinstance(connector, KernelConnector) and any(getattr(end, "grid", None) for end in ends):
        yield "a KernelConnector on a population with a grid", "Leave the structure out"
    values = {"weight": projection.synapse_type.weight, "delay": projection.synapse_type.delay}
    for name, value in values.items():
        yield from _of_value(name, value, connector)

    by_distance = isinstance(connector, pynn.DistanceDependentProbabilityConnector | pynn.SmallWorldConnector)
    if by_distance and not all(isinstance(end, Population) and end.has_positions for end in ends):
        yield "distances unless both ends are whole populations with a structure", "Give each structure=Line()"
    synapse = projection.synapse_type
    if isinstance(synapse, StructuralMechanism) and np.ndim(synapse.initial_delay) > 0:
        yield "a range as initial_delay", "Give one number"
    is_direct = isinstance(connector, connectors.OneToOneConnector) and np.array_equal(
        values["delay"], projection.state.dt
    )
    if isinstance(synapse, StructuralMechanismStatic) and is_direct and _is_sole_poisson_output(projection):
        yield "rewiring a Poisson source's one-to-one projection with a delay of one step", "Give a longer delay"
    if (
        isinstance(connector, _DRAWN_BY_A_BOARD)
        and all(map(is_drawn_by_board, values.values()))
        and not projection.is_rewired
    ):
        generators = [getattr(each, "rng", None) for each in (connector, *values.values())]
        if projection.state.refuses_seeded_rng and any(map(has_own_seed, generators)):
            yield "a seeded rng for what the board draws", SEED_THE_POPULATION
    elif isinstance(synapse, WeightChangeable | WeightChanger | Neuromodulation):
        yield f"a {type(synapse).__name__} whose synapses the board cannot draw", "Use OneToOneConnector or the like"
    elif isinstance(connector, connectors.AllButMeConnector | connectors.OneToOneOffsetConnector):
        yield f"{type(connector).__name__} with weights or delays that the board cannot draw, or rewired", _AS_A_LIST
    elif isinstance(connector, connectors.OneToOneConnector) and any(isinstance(end, PopulationView) for end in ends):
        yield "OneToOneConnector on a view, unless the board draws it", _AS_A_LIST


def _is_sole_poisson_output(projection: Projection) -> bool:
    """Such input bypasses the synapse core."""
    others = (other for other in projection.state.projections if other.sources & projection.sources)
    is_poisson = all(isinstance(source.celltype, SpikeSourcePoisson) for source in projection.sources)
    return is_poisson and projection.pre.size == projection.post.size and not any(others)


def _of_connector(connector: Any) -> Iterator[Refusal]:
    kind = type(connector)
    if isinstance(connector, pynn.CSAConnector):
        return
    if not isinstance(connector, connectors.Connector):
        is_ours_too = kind.__module__.startswith("pyNN") and kind.__name__ in vars(connectors)
        yield f"PyNN's own {kind.__name__}", "Take it from the simulator's module" if is_ours_too else _AS_A_LIST
    elif isinstance(connector, pynn.DisplacementDependentProbabilityConnector):
        yield kind.__name__, _AS_A_LIST
    elif isinstance(getattr(connector, "n", None), RandomDistribution):
        yield "a distribution as the number of connections", _AS_A_LIST
    elif isinstance(connector, pynn.SmallWorldConnector) and not connector.allow_self_connections:
        yield "a small world without self-connections", _AS_A_LIST
    elif getattr(connector, "allow_self_connections", None) == "NoMutual":
        yield '"NoMutual", which it takes for True', _AS_A_LIST


def _of_value(name: str, value: Any, connector: Any) -> Iterator[Refusal]:
    if isinstance(value, int | float | RandomDistribution):
        return
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        yield f"a NumPy {value.dtype} as a {name}", "Pass it through float()"
    elif isinstance(value, str):
        yield f"an expression as a {name}, under a recent NumPy", _AS_A_LIST
    elif callable(value):
        yield f"a function or a lazy array as a {name}", _AS_A_LIST
    elif np.ndim(value) > 1 or not isinstance(connector, connectors.FromListConnector | connectors.FromFileConnector):
        yield f"a list or a matrix of {name}s", f"Put the {name}s in the rows of a FromListConnector"
