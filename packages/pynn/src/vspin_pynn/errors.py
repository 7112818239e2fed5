"""What goes wrong, and what is worth a warning."""

import inspect
import warnings
from typing import Any, NoReturn

OTHER_CELL = "this cell, though you can write its equations with cell_type()"


class SpynnakerException(Exception):
    """The base of vspin's own exceptions, under the name that sPyNNaker scripts catch."""


class ConfigurationException(SpynnakerException, ValueError):
    """Something in the script, its flags or its configuration to correct."""


class FitError(SpynnakerException):
    """A valid network that the machine cannot hold."""


class VspinWarning(UserWarning):
    """Something to know about a result."""


def warn(message: str) -> None:
    """Warns at the user's line, however deep in this package or PyNN the call was made."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("vspin_pynn", "pyNN"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, VspinWarning, stacklevel=level)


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
