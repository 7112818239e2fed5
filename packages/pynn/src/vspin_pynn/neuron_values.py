"""A population's parameters, initial values and state, and which of them the board has yet to hear of."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from pyNN import errors
from pyNN.random import NumpyRNG

from .errors import warn
from .link import Message, link
from .readings import PoissonValues, SpikeTimes
from .sources import SpikeSource
from .values import Floats, Indices, file_form, lists_per_neuron, per_neuron

if TYPE_CHECKING:
    from .populations import Population

Columns = dict[str, NDArray[Any]]
#: The duration that sPyNNaker reports for a source without an end.
_FOREVER = 2**32 - 1
_S16_15 = 2**15


class NeuronValues:
    def __init__(self, population: Population) -> None:
        self._population = population
        self._celltype = population.celltype
        self._state = population.state
        seed = population.fields.get("seed")
        self._rng = self._state.rng if seed is None else NumpyRNG(seed)
        self.parameters: Columns = {}
        #: By field of the network file.
        self._columns: dict[str, Columns] = {"parameters": self.parameters, "initial_values": {}}
        self._changed: dict[str, set[str]] = {"parameters": set(), "initial_values": set()}
        #: What `set_state` asked for since the last run; NaN leaves a neuron as it is.
        self._new_state: dict[str, Floats] = {}
        #: The state that `set_state` has written in this segment.
        self._overwritten: set[str] = set()

    def is_state(self, name: str) -> bool:
        return name in self._celltype.whole_state and name not in self._celltype.default_parameters

    def _as_held(self, values: Floats) -> Floats:
        """Once it has run, sPyNNaker reads values back from the board, in fixed point."""
        is_read_back = self._state.ticks > 0 and self._state.is_fixed_point and self._celltype.is_on_board()
        return np.round(values * _S16_15) / _S16_15 if is_read_back else values

    def read_parameter(self, name: str, indices: Indices) -> list[Any]:
        self._celltype.require_parameter(name)
        if name not in self.parameters:
            return [
                np.full(len(each), float(_FOREVER)).view(PoissonValues) for each in self.parameters["rates"][indices]
            ]
        column = self.parameters[name][indices]
        if name == "spike_times":
            return [SpikeTimes(each.tolist()) for each in column]
        if isinstance(self._celltype, SpikeSource):
            return [np.atleast_1d(np.minimum(each, _FOREVER)).view(PoissonValues) for each in column]
        return list((column if name in self._changed["parameters"] else self._as_held(column)).tolist())

    def read_initial(self, name: str, indices: Indices) -> list[float]:
        column = self._initial_column(name)[indices]
        return list((column if name in self._changed["initial_values"] else self._as_held(column)).tolist())

    def read_state(self, name: str, indices: Indices) -> list[float]:
        return list(self._current_column(name)[indices].tolist())

    def _require_state(self, name: str) -> None:
        if name not in self._celltype.whole_state:
            known = list(self._celltype.default_initial_values)
            raise errors.NonExistentParameterError(name, self._population.label, known)

    def _initial_column(self, name: str) -> Floats:
        """What the script gave, or else the model's own initial values, which may depend on parameters."""
        if name in self._columns["initial_values"]:
            return self._columns["initial_values"][name]
        self._require_state(name)
        if self._celltype.is_on_board() and name in self._celltype.default_initial_values:
            return np.full(self._population.size, float(self._celltype.default_initial_values[name]))
        rows, kinds = np.unique(np.column_stack(list(self.parameters.values())), axis=0, return_inverse=True)
        question = {
            "subject": self._population.label,
            "definition": self._celltype.definition,
            "timestep_ms": self._state.dt,
        }
        cells = [
            link().call("cell", **question, parameters=dict(zip(self.parameters, row, strict=True))) for row in rows
        ]
        return np.array([cell["initial_values"][name] for cell in cells], dtype=float)[kinds.ravel()]

    def _current_column(self, name: str) -> Floats:
        self._require_state(name)
        if self._state.ticks > 0 and self._population.recorder.has_run():
            self._state.load()
            held = self._state.link.call("state", population=self._population.number, name=name)
        else:
            held = self._initial_column(name)
        new = self._new_state.get(name, held)
        return np.where(np.isnan(new), held, new)

    def _checked(self, field: str, indices: Indices, values: dict[str, Any]) -> Columns:
        population = self._population
        new = {name: self._evaluate(name, value, len(indices)) for name, value in values.items()}
        merged = {**{name: column[indices] for name, column in self._columns[field].items()}, **new}
        if len(indices) > 0 and (merged or field == "parameters"):
            sample = {**population.outline(), **population.fields, "size": len(indices), field: _file_forms(merged)}
            self._state.check(f"Population {population.label!r}", populations=[sample])
        return new if len(indices) > 0 else {}

    def assign(self, field: str, indices: Indices, values: dict[str, Any]) -> None:
        """Checks new `parameters` or `initial_values` for some neurons, and stores them."""
        size, columns = self._population.size, self._columns[field]
        self._state.change_values()
        new = self._checked(field, indices, values)
        if "spike_times" in new and self._population.recorder.has_run():
            self._warn_of_past(new["spike_times"])
        for name, column in new.items():
            if name not in columns:
                columns[name] = self._unset_column(field, name, column, len(np.unique(indices)) < size)
            columns[name][indices] = column
            if name in self._new_state and self._state.ticks == 0:
                self._new_state[name][indices] = np.nan
        self._changed[field].update(new)

    def _unset_column(self, field: str, name: str, like: NDArray[Any], is_partial: bool) -> NDArray[Any]:
        if is_partial and field == "initial_values":
            return self._initial_column(name)
        return np.empty(self._population.size, like.dtype)

    def _warn_of_past(self, times: NDArray[np.object_]) -> None:
        now, step = self._state.t, self._state.dt
        # A spike is sent in the first step that does not start before it.
        past = np.concatenate([each[each < now - step + 1e-3 - 1e-9] for each in times])
        if len(past) > 0:
            warn(
                f"{len(past)} of the new spike times of {self._population.label!r}, such as {past[0]:g} ms, are "
                f"already past at {now:g} ms, and fire only after a reset(). Add get_current_time() to them."
            )

    def set_state(self, indices: Indices, values: dict[str, Any]) -> None:
        self._state.change_values()
        for name in values:
            self._require_state(name)
        for name, column in self._checked("initial_values", indices, values).items():
            self._new_state.setdefault(name, np.full(self._population.size, np.nan))[indices] = column

    def send_state(self) -> None:
        """Writes what `set_state` asked for, just before a run."""
        if not self._new_state:
            return
        values = {name: self._current_column(name) for name in self._new_state}
        self._state.link.call(
            "step", step={"op": "initialize", "population": self._population.file_label, "values": values}
        )
        self._overwritten.update(values)
        self._new_state = {}

    def reset(self) -> None:
        """The engine keeps the state that was last written as the initial one, so that has to be put back."""
        for name in self._overwritten:
            self._columns["initial_values"][name] = self._initial_column(name)
        self._changed["initial_values"] |= self._overwritten
        self._overwritten, self._new_state = set(), {}

    def _evaluate(self, name: str, value: Any, count: int) -> NDArray[Any]:
        if name in self._celltype.list_parameters:
            return lists_per_neuron(name, value, count)
        return per_neuron(name, value, count, self._rng)

    def to_file(self) -> Message:
        return {field: _file_forms(columns) for field, columns in self._columns.items() if columns}

    def forget_changes(self) -> None:
        for names in self._changed.values():
            names.clear()

    def take_changes(self) -> Iterator[Message]:
        """The steps that bring the board's copy up to date. Initial values wait until the clock is at zero."""
        if changed := self._changed["parameters"]:
            # The lists of a variable-rate source only make sense together.
            changed.update(self.parameters.keys() & self._celltype.list_parameters)
            yield self._step("set", "parameters")
        if self._changed["initial_values"] and self._state.ticks == 0:
            yield self._step("initialize", "initial_values")

    def _step(self, op: str, field: str) -> Message:
        columns = {name: self._columns[field][name] for name in sorted(self._changed[field])}
        self._changed[field].clear()
        # Numbers go one for each neuron: a shared value would be compiled into new code at every change.
        values = {name: file_form(each) if each.dtype == object else each for name, each in columns.items()}
        return {"op": op, "population": self._population.file_label, "values": values}


def _file_forms(columns: Columns) -> Message:
    return {name: file_form(column) for name, column in columns.items()}
