"""A PyNN back end for vspin, with sPyNNaker's names and behaviour."""

# ruff: noqa: E402
from .link import start_early

start_early()

from pyNN import random, space
from pyNN.connectors import CloneConnector, CSAConnector
from pyNN.random import NumpyRNG, RandomDistribution
from pyNN.space import Cuboid, Grid2D, Grid3D, Line, RandomStructure, Space, Sphere, distance

from . import external_devices, extra_models
from .cells import IF_cond_exp, IF_curr_alpha, IF_curr_delta, IF_curr_exp, Izhikevich, cell_type
from .connectors import (
    AllToAllConnector,
    ArrayConnector,
    DisplacementDependentProbabilityConnector,
    DistanceDependentProbabilityConnector,
    FixedNumberPostConnector,
    FixedNumberPreConnector,
    FixedProbabilityConnector,
    FixedTotalNumberConnector,
    FromFileConnector,
    FromListConnector,
    IndexBasedProbabilityConnector,
    OneToOneConnector,
    SmallWorldConnector,
)
from .control import (
    end,
    get_current_time,
    get_machine,
    get_max_delay,
    get_min_delay,
    get_time_step,
    name,
    num_processes,
    rank,
    reset,
    run,
    run_until,
    setup,
)
from .dynamics import (
    DistanceDependentFormation,
    LastNeuronSelection,
    RandomByWeightElimination,
    RandomSelection,
    StructuralMechanismStatic,
    StructuralMechanismSTDP,
)
from .electrodes import ACSource, DCSource, NoisyCurrentSource, StepCurrentSource
from .errors import OTHER_CELL, unsupported
from .exceptions import ConfigurationException, SimulatorNotSetupException, SpynnakerException
from .hints import set_allow_delay_extensions, set_number_of_neurons_per_core, set_number_of_synapse_cores
from .neurons import ID as IDMixin
from .populations import Assembly, Population, PopulationView
from .procedural import connect, create, initialize, record, record_gsyn, record_v
from .projections import Projection, SpiNNakerProjection
from .sources import SpikeSourceArray, SpikeSourcePoisson
from .stencils import Convolution, ConvolutionConnector, KernelConnector, PoolDense, PoolDenseConnector
from .synapses import (
    AdditiveWeightDependence,
    MultiplicativeWeightDependence,
    SpikePairRule,
    StaticSynapse,
    STDPMechanism,
)
from .values import NativeRNG, is_singleton

run_for = run


# PyNN has these, and sPyNNaker does not.
EIF_cond_alpha_isfa_ista = unsupported("EIF_cond_alpha_isfa_ista", OTHER_CELL)
EIF_cond_exp_isfa_ista = unsupported("EIF_cond_exp_isfa_ista", OTHER_CELL)
HH_cond_exp = unsupported("HH_cond_exp", OTHER_CELL)
IF_cond_alpha = unsupported("IF_cond_alpha", OTHER_CELL)
IF_cond_exp_gsfa_grr = unsupported("IF_cond_exp_gsfa_grr", OTHER_CELL)
IF_facets_hardware1 = unsupported("IF_facets_hardware1", OTHER_CELL)
PointNeuron = unsupported("PointNeuron", OTHER_CELL)
AdExp = unsupported("AdExp", OTHER_CELL)
LIF = unsupported("LIF", OTHER_CELL)
SpikeSourceGamma = unsupported("SpikeSourceGamma", "this source")
SpikeSourcePoissonRefractory = unsupported("SpikeSourcePoissonRefractory", "this source")
ElectricalSynapse = unsupported("ElectricalSynapse", "this synapse")
SimpleStochasticSynapse = unsupported("SimpleStochasticSynapse", "this synapse")
TsodyksMarkramSynapse = unsupported("TsodyksMarkramSynapse", "this synapse")


def list_standard_models() -> list[str]:
    cells = (IF_cond_exp, IF_curr_alpha, IF_curr_delta, IF_curr_exp, Izhikevich, SpikeSourceArray, SpikeSourcePoisson)
    return [cell.__name__ for cell in cells]


__all__ = [
    "LIF",
    "ACSource",
    "AdExp",
    "AdditiveWeightDependence",
    "AllToAllConnector",
    "ArrayConnector",
    "Assembly",
    "CSAConnector",
    "CloneConnector",
    "ConfigurationException",
    "Convolution",
    "ConvolutionConnector",
    "Cuboid",
    "DCSource",
    "DisplacementDependentProbabilityConnector",
    "DistanceDependentFormation",
    "DistanceDependentProbabilityConnector",
    "EIF_cond_alpha_isfa_ista",
    "EIF_cond_exp_isfa_ista",
    "ElectricalSynapse",
    "FixedNumberPostConnector",
    "FixedNumberPreConnector",
    "FixedProbabilityConnector",
    "FixedTotalNumberConnector",
    "FromFileConnector",
    "FromListConnector",
    "Grid2D",
    "Grid3D",
    "HH_cond_exp",
    "IDMixin",
    "IF_cond_alpha",
    "IF_cond_exp",
    "IF_cond_exp_gsfa_grr",
    "IF_curr_alpha",
    "IF_curr_delta",
    "IF_curr_exp",
    "IF_facets_hardware1",
    "IndexBasedProbabilityConnector",
    "Izhikevich",
    "KernelConnector",
    "LastNeuronSelection",
    "Line",
    "MultiplicativeWeightDependence",
    "NativeRNG",
    "NoisyCurrentSource",
    "NumpyRNG",
    "OneToOneConnector",
    "PointNeuron",
    "PoolDense",
    "PoolDenseConnector",
    "Population",
    "PopulationView",
    "Projection",
    "RandomByWeightElimination",
    "RandomDistribution",
    "RandomSelection",
    "RandomStructure",
    "STDPMechanism",
    "SimpleStochasticSynapse",
    "SimulatorNotSetupException",
    "SmallWorldConnector",
    "Space",
    "Sphere",
    "SpiNNakerProjection",
    "SpikePairRule",
    "SpikeSourceArray",
    "SpikeSourceGamma",
    "SpikeSourcePoisson",
    "SpikeSourcePoissonRefractory",
    "SpynnakerException",
    "StaticSynapse",
    "StepCurrentSource",
    "StructuralMechanismSTDP",
    "StructuralMechanismStatic",
    "TsodyksMarkramSynapse",
    "cell_type",
    "connect",
    "create",
    "distance",
    "end",
    "external_devices",
    "extra_models",
    "get_current_time",
    "get_machine",
    "get_max_delay",
    "get_min_delay",
    "get_time_step",
    "initialize",
    "is_singleton",
    "list_standard_models",
    "name",
    "num_processes",
    "random",
    "rank",
    "record",
    "record_gsyn",
    "record_v",
    "reset",
    "run",
    "run_for",
    "run_until",
    "set_allow_delay_extensions",
    "set_number_of_neurons_per_core",
    "set_number_of_synapse_cores",
    "setup",
    "space",
]
