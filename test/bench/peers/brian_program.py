"""Builds a Brian 2 standalone program once, runs it once, and prints what that took as JSON."""

import json
import os
import resource
import time
from typing import Any

import brian2 as b2

PROCESSES = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)


def build(network: dict[str, Any], objects: list[Any], places: dict[str, tuple[Any, int]], folder: str) -> None:
    """`places` gives each population's group and its first index there."""
    groups = dict.fromkeys(group for group, _ in places.values())
    monitors = {group: b2.SpikeMonitor(group, record=False) for group in groups}
    seconds = sum(step["ms"] for step in network["steps"]) / 1000
    b2.Network(*objects, *monitors.values()).run(seconds * b2.second, namespace={"ms": b2.ms})
    # By default make starts every compiler at once, which is slower and can exhaust memory.
    b2.prefs.devices.cpp_standalone.extra_make_args_unix = [f"-j{os.cpu_count()}"]
    b2.device.build(directory=folder, run=False, with_output=False)
    b2.device.run(with_output=False)
    whole_s, loop_s = time.time() - float(os.environ["PEER_STARTED"]), b2.device._last_run_time

    rates = {}
    for population in network["populations"]:
        group, first = places[population["label"]]
        counts = monitors[group].count[first : first + population["size"]]
        rates[population["label"]] = float(counts.mean() / seconds)
    sample = {
        "buildS": whole_s - loop_s,
        "loopS": loop_s,
        "wholeS": whole_s,
        # Python's own peak or, if larger, the compiler's or the program's.
        "peakBytes": 1024 * max(resource.getrusage(who).ru_maxrss for who in PROCESSES),
        "ratesHz": rates,
    }
    print(json.dumps(sample))
