"""Warnings about what works here and fails on a board."""

import contextlib
import functools
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from .errors import Line, VspinWarning, is_library, users_line

#: What the script did, and what to write in its place.
Refusal = tuple[str, str]
_Class = TypeVar("_Class", bound=type)

_plain_pynn = ContextVar("plain_pynn", default=False)
_warned: set[tuple[str, str, int]] = set()


class PortabilityWarning(VspinWarning):
    """The script relies on something that sPyNNaker refuses."""


def forget_warnings() -> None:
    _warned.clear()


@contextlib.contextmanager
def plain_pynn() -> Iterator[None]:
    """For code written against PyNN's own classes: positions are by axis, and nothing is warned of."""
    token = _plain_pynn.set(True)
    try:
        yield
    finally:
        _plain_pynn.reset(token)


def is_plain_pynn() -> bool:
    return _plain_pynn.get()


def not_on_board(what: str, instead: str, line: Line | None = None) -> None:
    warn_of([(what, instead)], line)


def warn_of(refusals: Iterable[Refusal], line: Line | None = None) -> None:
    """One warning for a call, however many reasons it gives and however often its line is run."""
    if is_plain_pynn():
        return
    found = dict(refusals)
    if not found:
        return
    file, number, module = line or users_line()
    new = {what: instead for what, instead in found.items() if (what, file, number) not in _warned}
    if new:
        message = " ".join(f"sPyNNaker refuses {what}. {instead}." for what, instead in new.items())
        warnings.warn_explicit(message, PortabilityWarning, file, number, module)
        _warned.update((what, file, number) for what in new)


def called_by_script() -> bool:
    """Whether the function that asks was called by the user's own code."""
    return not is_library(sys._getframe(2))


class _Lacking(NamedTuple):
    refusal: Refusal

    def around(self, function: Any) -> Any:
        @functools.wraps(function)
        def warning(*args: Any, **kwargs: Any) -> Any:
            if called_by_script():
                warn_of([self.refusal])
            with plain_pynn() if function.__module__.startswith("pyNN") else contextlib.nullcontext():
                return function(*args, **kwargs)

        return warning


def board_lacks(owner: str, cures: dict[str, str]) -> Callable[[_Class], _Class]:
    """Makes a class's methods and properties warn when a script uses them. A key may list several names."""

    def decorate(made: _Class) -> _Class:
        for names, instead in cures.items():
            for name in names.split():
                member = getattr(made, name)
                lacking = _Lacking((f"{owner}.{name}", instead))
                is_property = isinstance(member, property)
                setattr(
                    made, name, member.getter(lacking.around(member.fget)) if is_property else lacking.around(member)
                )
        return made

    return decorate


class FixedOnceUsed:
    """Something that a projection copies when it is made."""

    _is_used = False

    def __setattr__(self, name: str, value: object) -> None:
        if self._is_used and not name.startswith("_") and called_by_script():
            not_on_board(
                f"changing the {name} of a {type(self).__name__}, or ignores it",
                "The projections that were made with it stay as they are: make a new one with the value",
            )
        super().__setattr__(name, value)


def mark_used(*parts: object) -> None:
    for part in parts:
        if isinstance(part, FixedOnceUsed):
            part._is_used = True
