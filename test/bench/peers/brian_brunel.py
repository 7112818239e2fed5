"""Brunel's network in Brian 2's C++ standalone mode, with `PoissonInput` for its sources.

Usage: brian_brunel.py NETWORK.json FOLDER
"""

import json
import sys
from pathlib import Path

import brian2 as b2
from brian_program import build

#: The inputs among which a source's rate is shared.
INPUTS = 1000


def main() -> None:
    path, folder = sys.argv[1:]
    network = json.loads(Path(path).read_text())
    b2.set_device("cpp_standalone", build_on_run=False)
    b2.defaultclock.dt = network["timestep_ms"] * b2.ms
    described = {population["label"]: population for population in network["populations"]}
    excitatory, inhibitory = described["E"], described["I"]
    parameters = excitatory["parameters"]
    cells = b2.NeuronGroup(
        excitatory["size"] + inhibitory["size"],
        "dv/dt = -v / (tau_m*ms) : 1 (unless refractory)",
        threshold="v > v_thresh",
        reset="v = v_reset",
        refractory=parameters["tau_refrac"] * b2.ms,
        method="exact",
        namespace=parameters,
    )
    parts = {"E": cells[: excitatory["size"]], "I": cells[excitatory["size"] :]}
    objects = [cells]
    # Both populations have the same inputs.
    for projection in (each for each in network["projections"] if each["post"] == "E"):
        pre, synapse = described[projection["pre"]], projection["synapse"]
        if pre["cell_type"] == "SpikeSourcePoisson":
            rate = pre["parameters"]["rate"] / INPUTS * b2.Hz
            objects.append(b2.PoissonInput(cells, "v", INPUTS, rate, synapse["weight"]))
            continue
        jump = abs(synapse["weight"]) * (1 if pre is excitatory else -1)
        synapses = b2.Synapses(parts[pre["label"]], cells, on_pre=f"v += {jump}", delay=synapse["delay"] * b2.ms)
        synapses.connect(i=f"k for k in sample(N_pre, size={projection['connector']['n']})", namespace={})
        objects.append(synapses)
    places = {"E": (cells, 0), "I": (cells, excitatory["size"])}
    build({**network, "populations": [excitatory, inhibitory]}, objects, places, folder)


main()
