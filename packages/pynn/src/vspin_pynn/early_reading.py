"""`Projection.get` before the first run. sPyNNaker returns something empty, which the run fills in."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .portability import not_on_board
from .simulator import State


def _warn_if_early(state: State | None) -> None:
    if state and not state.has_run:
        not_on_board("reading connections before the first run", "Call run(0) first")


class _EarlyList(list[Any]):
    state: State | None = None

    def __getitem__(self, index: Any) -> Any:
        _warn_if_early(self.state)
        return super().__getitem__(index)

    def __iter__(self) -> Iterator[Any]:
        _warn_if_early(self.state)
        return super().__iter__()

    def __len__(self) -> int:
        _warn_if_early(self.state)
        return super().__len__()

    def __repr__(self) -> str:
        _warn_if_early(self.state)
        return super().__repr__()

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


class _EarlyArray(np.ndarray[Any, np.dtype[np.float64]]):
    state: State | None = None

    def __getitem__(self, index: Any) -> Any:
        _warn_if_early(self.state)
        return np.asarray(self)[index]

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        _warn_if_early(self.state)
        return np.asarray(array)[()]

    def __repr__(self) -> str:
        _warn_if_early(self.state)
        return repr(np.asarray(self))


def read_early(state: State, read: Callable[[], Any], is_unchanged: Callable[[], bool]) -> Any:
    """Reads now, and again at the first run if later projections may have changed the weight scale."""
    first, loads = read(), state.loads
    parts = [
        _EarlyList(part) if isinstance(part, list) else part.view(_EarlyArray)
        for part in (first if isinstance(first, tuple) else [first])
    ]
    for part in parts:
        part.state = state

    def refresh() -> None:
        if state.loads > loads and is_unchanged():
            again = read()
            for part, values in zip(parts, again if isinstance(again, tuple) else [again], strict=True):
                part[:] = values

    state.at_first_run.append(refresh)
    return tuple(parts) if isinstance(first, tuple) else parts[0]
