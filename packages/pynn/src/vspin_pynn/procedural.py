"""PyNN's older, procedural calls."""

from typing import Any

from pyNN import common

from . import simulator
from .connectors import FixedProbabilityConnector
from .populations import Population
from .portability import not_on_board
from .projections import Projection
from .synapses import StaticSynapse

create = common.build_create(Population)
connect = common.build_connect(Projection, FixedProbabilityConnector, StaticSynapse)
record = common.build_record(simulator)


def initialize(cells: Any, **initial_values: Any) -> None:
    not_on_board("the module's initialize", "Call the population's")
    common.initialize(cells, **initial_values)


def record_v(source: Any, filename: str) -> None:
    not_on_board("record_v", 'Use record("v", source, filename)')
    record(["v"], source, filename)


def record_gsyn(source: Any, filename: str) -> None:
    not_on_board("record_gsyn", 'Use record(["gsyn_exc", "gsyn_inh"], source, filename)')
    record(["gsyn_exc", "gsyn_inh"], source, filename)
