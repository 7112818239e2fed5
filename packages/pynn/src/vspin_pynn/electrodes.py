"""Current sources."""

import math
from typing import Any, ClassVar

import numpy as np
from pyNN import errors
from pyNN.standardmodels import StandardCurrentSource

from .errors import warn
from .exceptions import ConfigurationException, both
from .link import Message
from .neurons import ID, Neurons
from .populations import Population, members
from .portability import called_by_script, not_on_board
from .simulator import current
from .values import Indices

#: What sPyNNaker writes without a sign.
_UNSIGNED = ("amplitude", "offset", "phase", "mean")


class CurrentSource(StandardCurrentSource):
    """Parameters can be read and set as attributes, also between runs. vspin knows a source by its class's name."""

    default_parameters: ClassVar[dict[str, Any]]

    def __init__(self, *in_order: Any, **named: Any) -> None:
        self._state = current()
        self._values = dict(self.default_parameters)
        self._targets: list[tuple[Population, Indices, str | None]] = []
        if len(in_order) > len(self.default_parameters):
            raise TypeError(f"{type(self).__name__} takes {', '.join(self.default_parameters)}")
        self.set_parameters(**dict(zip(self.default_parameters, in_order, strict=False)), **named)

    def __getattr__(self, name: str) -> Any:
        if name in self.default_parameters:
            if called_by_script():
                not_on_board("a current source's parameters as attributes", f"Read parameters[{name!r}]")
            return self._values[name]
        raise AttributeError(f"{type(self).__name__} has no attribute {name}")

    def __setattr__(self, name: str, value: Any) -> None:
        if called_by_script():
            not_on_board("a current source's parameters as attributes", f"Use set_parameters({name}=...)")
        super().__setattr__(name, value)

    @property
    def parameters(self) -> dict[str, Any]:
        """As in sPyNNaker, times are in steps here."""
        times: Message = {name: self._values[name] for name in ("start", "stop", "times") if name in self._values}
        steps = {
            name: np.minimum(ms * (1 / self._state.dt), 2**32 - 1).astype(int).tolist() for name, ms in times.items()
        }
        return {**self._values, **steps}

    def get_parameters(self) -> dict[str, Any]:
        if called_by_script():
            not_on_board("get_parameters of a current source", "Read its parameters")
        return dict(self._values)

    def set_parameters(self, **parameters: Any) -> None:
        for name in parameters.keys() - self.default_parameters.keys():
            raise errors.NonExistentParameterError(name, type(self).__name__, self.get_parameter_names())
        if parameters.keys() & {"start", "stop"} and self._state.dt != 1 and called_by_script():
            warn("sPyNNaker takes the start and stop of set_parameters as steps, and vspin as ms. Make a new source.")
        values = {**self._values, **{name: self._convert(name, value) for name, value in parameters.items()}}
        entry = {**self._waveform(values), "population": "cell"}
        cell = {"label": "cell", "size": 1, "cell_type": "IF_curr_exp"}
        self._state.check(type(self).__name__, populations=[cell], current_sources=[entry])
        self._values.update(values)
        if self._targets:
            self._state.change_currents()

    def _convert(self, name: str, value: Any) -> Any:
        return float(value)

    def _waveform(self, values: dict[str, Any]) -> Message:
        return {"type": type(self).__name__, "parameters": values}

    def inject_into(self, cells: Any, location: str | None = None) -> None:
        """`location` names a compartment, for a cell that has several."""
        targets = [(*member, location) for member in members(cells)]
        if not all(population.injectable for population, _, _ in targets):
            raise both(TypeError, ConfigurationException)("Can't inject current into a spike source.")
        if called_by_script() and not isinstance(cells, Neurons | ID):
            not_on_board("a list or an assembly in inject_into", "Inject into one population or view at a time")
        for population, _, _ in targets if location is not None else ():
            entry = {**self._waveform(self._values), "population": "cell", "compartment": location}
            cell = {**population.outline(), "label": "cell"}
            self._state.check(type(self).__name__, populations=[cell], current_sources=[entry])
        if self._values.get("stop") == math.inf:
            self._state.warn_once(f"Give {type(self).__name__} a stop: on a real board it is 0, and no current flows")
        if negative := [name for name in _UNSIGNED if self._values.get(name, 0) < 0]:
            not_on_board(f"a negative {negative[0]} of a {type(self).__name__}", "Use a StepCurrentSource, or i_offset")
        self._state.change_currents()
        if not self._targets:
            self._state.current_sources.append(self)
        self._targets.extend(targets)

    def to_file(self) -> list[Message]:
        return [
            {
                **self._waveform(self._values),
                "population": population.file_label,
                "neurons": np.unique(indices).astype(np.uint32),
                **({} if location is None else {"compartment": location}),
            }
            for population, indices, location in self._targets
            if len(indices) > 0
        ]

    def record(self) -> None:
        raise NotImplementedError("Recording a current source is not supported, here or in sPyNNaker")


class DCSource(CurrentSource):
    default_parameters: ClassVar = {"amplitude": 0.0, "start": 0.0, "stop": math.inf}


class ACSource(CurrentSource):
    default_parameters: ClassVar = {
        "start": 0.0,
        "stop": math.inf,
        "amplitude": 0.0,
        "offset": 0.0,
        "frequency": 0.0,
        "phase": 0.0,
    }


class StepCurrentSource(CurrentSource):
    default_parameters: ClassVar = {"times": np.empty(0), "amplitudes": np.empty(0)}

    def _convert(self, name: str, value: Any) -> Any:
        return np.array(getattr(value, "value", value), dtype=float)


class NoisyCurrentSource(CurrentSource):
    """Draws a new current for every time step."""

    default_parameters: ClassVar = {"mean": 0.0, "stdev": 0.0, "start": 0.0, "stop": math.inf, "dt": None, "rng": None}

    def __init__(self, *in_order: Any, **named: Any) -> None:
        super().__init__(*in_order, **named)
        if self._values["dt"] is None and self._state.dt != 1:
            not_on_board("a NoisyCurrentSource's default dt of 1 ms at another timestep", f"Give dt={self._state.dt}")

    def _convert(self, name: str, value: Any) -> Any:
        if name == "dt" and value is not None and not math.isclose(value, self._state.dt):
            raise NotImplementedError(
                f"NoisyCurrentSource's dt must be the {self._state.dt} ms timestep, as on a board"
            )
        if name == "rng" and value is not None:
            not_on_board("an rng for a NoisyCurrentSource", "It has no effect here: give the population a seed")
        return value if name in ("dt", "rng") else float(value)

    def _waveform(self, values: dict[str, Any]) -> Message:
        return super()._waveform({name: value for name, value in values.items() if name not in ("dt", "rng")})
