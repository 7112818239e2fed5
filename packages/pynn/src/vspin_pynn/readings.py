"""What `get` returns: sPyNNaker's lists and mappings, which still answer to what PyNN's numbers and arrays could do."""

from __future__ import annotations

import dis
import operator
import sys
from collections.abc import Callable, ItemsView, Iterable, Iterator, KeysView, ValuesView
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyNN.parameters import simplify

from .portability import not_on_board

_AS_ARRAY = ("using this list of values as a number or an array", "Take one entry, or numpy.array(list(...))")


class NeuronList(list[Any]):
    """A value for each neuron. What a list cannot do is done on an array or, if all are equal, on the one number."""

    def __init__(self, values: Iterable[Any], simplifies: bool = False) -> None:
        super().__init__(values)
        self._simplifies = simplifies

    def _as_pynn(self, simplifies: bool = True) -> Any:
        not_on_board(*_AS_ARRAY)
        if all(np.size(each) == 1 and not isinstance(each, SpikeTimes) for each in self):
            array = np.array([np.ravel(each)[0] for each in self])
            return simplify(array) if simplifies and self._simplifies and len(array) > 0 else array
        return np.fromiter(self, object, len(self))

    def __getattr__(self, name: str) -> Any:
        if name == "value" and self:
            not_on_board(*_AS_ARRAY)
            return np.array(self[0], dtype=float)
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(f"A list of values has no attribute {name}")
        return getattr(self._as_pynn(simplifies=False), name)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, int | np.integer | slice):
            return super().__getitem__(index)
        return self._as_pynn(simplifies=False)[index]

    def __format__(self, specification: str) -> str:
        return format(self._as_pynn(), specification) if specification else repr(self)


class ParameterList(NeuronList):
    """The reading of one name. sPyNNaker's cannot be joined or repeated, so `+` and `*` are arithmetic."""

    def __init__(self, name: str, values: Iterable[Any], simplifies: bool) -> None:
        super().__init__(values, simplifies)
        self._name = name

    def keys(self) -> KeysView[str]:
        return {self._name: self}.keys()

    def values(self) -> ValuesView[list[Any]]:
        return {self._name: list(self)}.values()

    def items(self) -> ItemsView[str, list[Any]]:
        return {self._name: list(self)}.items()


def _forward(kind: type, name: str, function: Callable[..., Any], swapped: bool = False) -> None:
    of_list = getattr(list, name, None) if kind is NeuronList else None

    def method(self: NeuronList, *others: Any) -> Any:
        if of_list and isinstance(others[0], int if "mul" in name else list):
            return of_list(self, *others)
        if name == "__radd__" and isinstance(others[0], list):
            return NotImplemented
        operands = [each._as_pynn() if isinstance(each, NeuronList) else each for each in (self, *others)]
        return function(*(reversed(operands) if swapped else operands))

    setattr(kind, name, method)


for _kind in (NeuronList, ParameterList):
    for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow"):
        _forward(_kind, f"__{_name}__", getattr(operator, _name))
        _forward(_kind, f"__i{_name}__", getattr(operator, _name))
        _forward(_kind, f"__r{_name}__", getattr(operator, _name), swapped=True)
    for _name in ("lt", "le", "gt", "ge", "neg", "abs"):
        _forward(_kind, f"__{_name}__", getattr(operator, _name))
    for _function in (float, int, round):
        _forward(_kind, f"__{_function.__name__}__", _function)


class Readings(dict[str, Any]):
    """Values by name. `others` reads a name that sPyNNaker leaves out."""

    def __init__(self, values: dict[str, Any], others: Callable[[str], Any] | None = None) -> None:
        super().__init__(values)
        self._others = others

    def __missing__(self, key: Any) -> Any:
        if not isinstance(key, str):
            not_on_board("a position among the values of several names", "Index them by name")
            return list(self.values())[key]
        if self._others is None:
            raise KeyError(key)
        return self._others(key)

    def __iter__(self) -> Iterator[Any]:
        """Gives the names, but for PyNN's `tau_m, cm = cells.get(["tau_m", "cm"])`, where nobody means them."""
        caller = sys._getframe(1)
        if self._others is None and dis.opname[caller.f_code.co_code[caller.f_lasti]] == "UNPACK_SEQUENCE":
            not_on_board("unpacking the values of several names, and gives the names", "Index them by name")
            return iter(self.values())
        return super().__iter__()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class SpikeTimes(list[float]):
    """One source's times, which the script may have given as a list, an array or one of PyNN's sequences."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        array = np.array(self, dtype=float)
        return array if name == "value" else getattr(array, name)


class PoissonValues(np.ndarray[Any, np.dtype[np.float64]]):
    """One Poisson source's rates, starts or durations. A source with one rate has an array of one."""

    @property
    def value(self) -> NDArray[np.float64]:
        return np.asarray(self)

    def __float__(self) -> float:
        return float(self.item())

    def __int__(self) -> int:
        return int(self.item())

    def __format__(self, specification: str) -> str:
        return format(self.item(), specification) if specification else str(self)

    def __repr__(self) -> str:
        return repr(self.value)
