"""Runs the scenarios of PyNN's own test suite that it runs on more than one simulator.

vspin pynn test/pynn/run_scenarios.py PYNN_SOURCE_FOLDER [PYTEST_OPTIONS]
"""

import inspect
import sys
from pathlib import Path

import pyNN.spiNNaker as sim
import pytest


class OnVspin:
    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(self, obj):
        """Puts vspin in place of a scenario's simulators, or leaves the scenario out."""
        marks = getattr(obj, "pytestmark", []) if inspect.isfunction(obj) else []
        if not any(mark.name == "parametrize" and len(mark.args[1]) > 1 for mark in marks):
            return []
        obj.pytestmark = [pytest.mark.parametrize("sim", [sim], ids=["vspin"]).mark]
        return None


scenarios = Path(sys.argv[1], "test", "system", "scenarios")
sys.exit(pytest.main([str(scenarios), "-p", "no:cacheprovider", *sys.argv[2:]], plugins=[OnVspin()]))
