"""A population's parameters and initial values, and which of them the board has yet to hear of."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from pyNN import errors

from .link import Message, link
from .values import Floats, Indices, file_form, lists_per_neuron, per_neuron

if TYPE_CHECKING:
    from .populations import Population

Columns = dict[str, NDArray[Any]]


class NeuronValues:
    def __init__(self, population: Population) -> None:
        self._population = population
        self._celltype = population.celltype
        self._state = population.state
        self.parameters: Columns = {}
        #: By field of the network file.
        self._columns: dict[str, Columns] = {"parameters": self.parameters, "initial_values": {}}
        self._changed: dict[str, set[str]] = {"parameters": set(), "initial_values": set()}

    def is_state(self, name: str) -> bool:
        return name in self._celltype.default_initial_values and name not in self._celltype.default_parameters

    def initial_column(self, name: str) -> Floats:
        """What the script gave, or else the model's own initial values, which may depend on parameters."""
        if name in self._columns["initial_values"]:
            return self._columns["initial_values"][name]
        label, known = self._population.label, list(self._celltype.default_initial_values)
        if name not in known:
            raise errors.NonExistentParameterError(name, label, known)
        rows, kinds = np.unique(np.column_stack(list(self.parameters.values())), axis=0, return_inverse=True)
        question = {"subject": label, "definition": self._celltype.definition, "timestep_ms": self._state.dt}
        cells = [
            link().call("cell", **question, parameters=dict(zip(self.parameters, row, strict=True))) for row in rows
        ]
        return np.array([cell["initial_values"][name] for cell in cells], dtype=float)[kinds.ravel()]

    def assign(self, field: str, indices: Indices, values: dict[str, Any]) -> None:
        """Checks new `parameters` or `initial_values` for some neurons, and stores them."""
        population, columns = self._population, self._columns[field]
        self._state.change_values()
        new = {name: self._evaluate(name, value, len(indices)) for name, value in values.items()}
        merged = {**{name: column[indices] for name, column in columns.items()}, **new}
        if merged or field == "parameters":
            sample = {**population.outline(), **population.fields, "size": len(indices), field: _file_forms(merged)}
            self._state.check(f"Population {population.label!r}", populations=[sample])
        for name, column in new.items():
            if name not in columns:
                partial = field == "initial_values" and len(indices) < population.size
                columns[name] = self.initial_column(name) if partial else np.empty(population.size, column.dtype)
            columns[name][indices] = column
        self._changed[field].update(new)

    def _evaluate(self, name: str, value: Any, count: int) -> NDArray[Any]:
        if name in self._celltype.list_parameters:
            return lists_per_neuron(name, value, count)
        return per_neuron(name, value, count, self._state.rng)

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
