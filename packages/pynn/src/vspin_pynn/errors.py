"""What goes wrong, and what is worth a warning."""

import sys
import warnings
from types import FrameType
from typing import Any, NamedTuple, NoReturn

from .exceptions import ConfigurationException as ConfigurationException
from .exceptions import FitError as FitError
from .exceptions import SpynnakerException as SpynnakerException

OTHER_CELL = "this cell, though you can write its equations with cell_type()"


class VspinWarning(UserWarning):
    """Something to know about a result."""


class Line(NamedTuple):
    file: str
    number: int
    module: str


def is_library(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "").partition(".")[0] in ("vspin_pynn", "pyNN")


def users_line() -> Line:
    """The line that led here, however deep in this package or PyNN the call was made."""
    frame = sys._getframe()
    while frame.f_back and is_library(frame):
        frame = frame.f_back
    return Line(frame.f_code.co_filename, frame.f_lineno, frame.f_globals.get("__name__", ""))


def warn(message: str) -> None:
    file, number, module = users_line()
    warnings.warn_explicit(message, VspinWarning, file, number, module)


def unsupported(name: str, feature: str) -> Any:
    """A class that can be imported and named, and that refuses to be used."""

    def refuse(*_args: object, **_kwargs: object) -> NoReturn:
        raise NotImplementedError(f"{name} is not supported: vspin does not model {feature}")

    class Refusing(type):
        def __getattr__(cls, attribute: str) -> NoReturn:
            # Python and its tools probe for private names, and expect to be told that they are absent.
            if attribute.startswith("_"):
                raise AttributeError(attribute)
            refuse()

    return Refusing(name, (), {"__init__": refuse})
