"""Ways to act when another package is imported or called."""

import functools
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any


class _ImportWatcher:
    def __init__(self, name: str, action: Callable[[Any], None]) -> None:
        self._name = name
        self._action = action
        self._searching = False

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name != self._name or self._searching:
            return None
        self._searching = True
        try:
            spec = find_spec(name)
        finally:
            self._searching = False
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_act(module: ModuleType) -> None:
                execute(module)
                self._action(module)

            spec.loader.exec_module = execute_and_act  # type: ignore[method-assign]
        return spec


def after_import(name: str, action: Callable[[Any], None]) -> None:
    """Hands the module to `action` before its importer gets it."""
    if name in sys.modules:
        action(sys.modules[name])
    else:
        sys.meta_path.insert(0, _ImportWatcher(name, action))


def before(owner: object, name: str, action: Callable[..., object]) -> None:
    """Calls `action` with the arguments of every call of `owner.name`, ahead of it."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def hooked(*arguments: object, **named: object) -> object:
        action(*arguments, **named)
        return original(*arguments, **named)

    setattr(owner, name, hooked)


def after(owner: object, name: str, action: Callable[..., object]) -> None:
    """Calls `action` with the arguments of every call of `owner.name` that returns."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def hooked(*arguments: object, **named: object) -> object:
        result = original(*arguments, **named)
        action(*arguments, **named)
        return result

    setattr(owner, name, hooked)
