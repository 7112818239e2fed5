"""Spike sources, with sPyNNaker's defaults."""

import math
from typing import Any, ClassVar

from .cells import CellType


class SpikeSource(CellType):
    recordable = ("spikes",)
    receptor_types = ()
    injectable = False
    conductance_based = False


class SpikeSourceArray(SpikeSource):
    definition = "SpikeSourceArray"
    default_parameters: ClassVar[dict[str, Any]] = {"spike_times": []}
    list_parameters = ("spike_times",)

    def __init__(self, spike_times: Any = None) -> None:
        super().__init__(spike_times=[] if spike_times is None else spike_times)


class SpikeSourcePoisson(SpikeSource):
    definition = "SpikeSourcePoisson"
    default_parameters: ClassVar[dict[str, Any]] = {"rate": 0.0, "start": 0.0, "duration": math.inf}

    def __init__(self, rate: Any = 0.0, start: Any = 0.0, duration: Any = None) -> None:
        super().__init__(rate=rate, start=start, duration=math.inf if duration is None else duration)


class SpikeSourcePoissonVariable(SpikeSource):
    """Each rate holds from its start, for its duration or else until the next start."""

    definition = "SpikeSourcePoissonVariable"
    default_parameters: ClassVar[dict[str, Any]] = {"rates": [], "starts": [], "durations": None}
    list_parameters = ("rates", "starts", "durations")

    def __init__(self, rates: Any, starts: Any, durations: Any = None) -> None:
        super().__init__(rates=rates, starts=starts, durations=durations)


class SpikeInjector(SpikeSource):
    """A source whose spikes come from outside while the network runs."""

    definition = "SpikeInjector"
