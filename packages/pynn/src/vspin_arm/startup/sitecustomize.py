"""Python imports this as it starts, so it also acts in every Python process that the script starts."""

import os
import sys
import traceback
from importlib.machinery import PathFinder
from importlib.util import module_from_spec


def _run_the_one_that_this_hides() -> None:
    here = os.path.dirname(__file__)
    spec = PathFinder.find_spec("sitecustomize", [folder for folder in sys.path if folder != here])
    if spec and spec.loader:
        spec.loader.exec_module(module_from_spec(spec))


try:
    from vspin_arm.start import start

    start()
except Exception:
    # Python would carry on, and the toolchain would contact the machine in the user's configuration.
    traceback.print_exc()
    os._exit(1)

_run_the_one_that_this_hides()
