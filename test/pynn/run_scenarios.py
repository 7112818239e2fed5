"""Runs the scenarios of PyNN's own test suite that it runs on more than one simulator.

vspin pynn test/pynn/run_scenarios.py PYNN_SOURCE_FOLDER [PYTEST_OPTIONS]
"""

import sys
from collections import defaultdict
from pathlib import Path

import pyNN.spiNNaker as sim
import pytest


class OnVspin:
    def pytest_collection_modifyitems(self, items):
        variants = defaultdict(list)
        for item in items:
            if "sim" in getattr(getattr(item, "callspec", None), "params", {}):
                variants[item.path, item.originalname].append(item)
        items[:] = [first for first, *others in variants.values() if others]
        for item in items:
            item.callspec.params["sim"] = sim
            item._nodeid = item.nodeid.partition("[")[0]


scenarios = Path(sys.argv[1], "test", "system", "scenarios")
sys.exit(pytest.main([str(scenarios), "-p", "no:cacheprovider", *sys.argv[2:]], plugins=[OnVspin()]))
