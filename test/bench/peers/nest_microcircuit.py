"""The cortical microcircuit with DC drive in NEST.

Usage: nest_microcircuit.py NETWORK.json THREADS

Sizes, parameters and wiring rules come from vspin's network file, so both simulate one network.
"""

import json
import math
import os
import resource
import sys
import time
from pathlib import Path
from typing import Any

os.environ["PYNEST_QUIET"] = "1"
import nest

Description = dict[str, Any]
# NEST works in pA and pF where PyNN has nA and nF.
PICO = 1000


def normal(value: Description, factor: float = 1) -> Any:
    drawn = nest.random.normal(mean=factor * value["mu"], std=abs(factor * value["sigma"]))
    if "low" not in value:
        return drawn
    low, high = sorted(factor * bound for bound in (value["low"], value.get("high") or math.inf))
    return nest.math.redraw(drawn, min=low, max=high)


def create(population: Description) -> Any:
    given = population["parameters"]
    cells = nest.Create(
        "iaf_psc_exp",
        population["size"],
        {
            "C_m": PICO * given["cm"],
            "I_e": PICO * given["i_offset"],
            "tau_m": given["tau_m"],
            "E_L": given["v_rest"],
            "V_reset": given["v_reset"],
            "V_th": given["v_thresh"],
            "t_ref": given["tau_refrac"],
            "tau_syn_ex": given["tau_syn_E"],
            "tau_syn_in": given["tau_syn_I"],
        },
    )
    cells.V_m = normal(population["initial_values"]["v"])
    return cells


def main() -> None:
    network = json.loads(Path(sys.argv[1]).read_text())
    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.set(resolution=network["timestep_ms"], local_num_threads=int(sys.argv[2]))
    # A thread holds at most 2^27 synapses of one model, so each receptor gets its own copy of the static one.
    for receptor in ("excitatory", "inhibitory"):
        nest.CopyModel("static_synapse", receptor)
    groups = {population["label"]: create(population) for population in network["populations"]}
    for projection in network["projections"]:
        weight, delay = projection["synapse"]["weight"], projection["synapse"]["delay"]
        sign = -1 if (projection["receptor_type"] == "inhibitory") != (weight["mu"] < 0) else 1
        nest.Connect(
            groups[projection["pre"]],
            groups[projection["post"]],
            {"rule": "fixed_total_number", "N": projection["connector"]["n"]},
            {
                "synapse_model": projection["receptor_type"],
                "weight": normal(weight, sign * PICO),
                "delay": normal(delay),
            },
        )
    counters = {label: nest.Create("spike_recorder") for label in groups}
    for label, group in groups.items():
        nest.Connect(group, counters[label])
    # NEST sorts its connections and builds its target tables here, which is part of building.
    nest.Prepare()
    build_s = time.time() - float(os.environ["PEER_STARTED"])

    milliseconds = sum(step["ms"] for step in network["steps"])
    started = time.time()
    nest.Run(milliseconds)
    loop_s = time.time() - started
    nest.Cleanup()
    sample = {
        "buildS": build_s,
        "loopS": loop_s,
        "wholeS": build_s + loop_s,
        "peakBytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
        "ratesHz": {k: 1000 * counters[k].n_events / len(group) / milliseconds for k, group in groups.items()},
    }
    print(json.dumps(sample))


main()
