"""Builds and runs network files through PyNN's calls alone, and prints what Neo returns in `vspin export`'s form.

vspin pynn test/pynn/as_script.py [--counts] NETWORK.json...
"""

import json
import sys
from pathlib import Path

import pyNN.spiNNaker as sim

CLASSES = {
    "IF_curr_exp_ca2_adaptive": "IFCurrExpCa2Adaptive",
    "IF_curr_delta_ca2_adaptive": "IFCurrDeltaCa2Adaptive",
    "IF_cond_exp_stoc": "IFCondExpStoc",
}


def named(name):
    name = CLASSES.get(name, name)
    return getattr(sim, name, None) or getattr(sim.extra_models, name)


def value(given):
    if isinstance(given, dict) and "distribution" in given:
        return sim.RandomDistribution(**given)
    return make(given) if isinstance(given, dict) else given


def values(given):
    return {name: value(each) for name, each in given.items() if name != "type"}


def make(given):
    if given["type"] == "FromListConnector":
        return sim.FromListConnector(given["connections"])
    return named(given["type"])(**values(given))


def some(population, entry):
    return population[entry["neurons"]] if "neurons" in entry else population


def build(network):
    options = {"vspin": {"toolchain": network["toolchain"]}} if "toolchain" in network else {}
    sim.setup(network["timestep_ms"], time_scale_factor=network.get("time_scale_factor"), **options)
    for cell_type, limit in network.get("neurons_per_core", {}).items():
        sim.set_number_of_neurons_per_core(named(cell_type), limit)
    populations = {}
    for entry in network["populations"]:
        cell = named(entry["cell_type"])(**values(entry.get("parameters", {})))
        initial = values(entry.get("initial_values", {}))
        hints = {"n_synapse_cores": entry["synapse_cores"]} if "synapse_cores" in entry else {}
        made = sim.Population(entry["size"], cell, initial_values=initial, label=entry["label"], **hints)
        if "neurons_per_core" in entry:
            made.set_max_atoms_per_core(entry["neurons_per_core"])
        populations[entry["label"]] = made
    projections = [
        sim.Projection(
            populations[entry["pre"]],
            populations[entry["post"]],
            make(entry["connector"]),
            make({"type": "StaticSynapse", **entry.get("synapse", {})}),
            receptor_type=entry.get("receptor_type", "excitatory"),
            label=entry.get("label"),
        )
        for entry in network.get("projections", [])
    ]
    for entry in network.get("current_sources", []):
        some(populations[entry["population"]], entry).inject(named(entry["type"])(**entry["parameters"]))
    for entry in network.get("record", []):
        interval = entry.get("sampling_interval_ms")
        some(populations[entry["population"]], entry).record(entry["variables"], sampling_interval=interval)
    return populations, projections


def take_steps(steps, populations):
    for step in steps:
        if step["op"] == "run":
            sim.run(step["ms"])
        elif step["op"] == "reset":
            sim.reset()
        else:
            getattr(populations[step["population"]], step["op"])(**values(step["values"]))


def exported(segment, recorded):
    """As in sPyNNaker, a neuron that is not among the `recorded` has an empty train. An export has none for it."""
    found = {}
    if len(segment.spiketrains) > 0:
        trains = {train.annotations["source_index"]: train.magnitude.tolist() for train in segment.spiketrains}
        found["spikes"] = {i: times for i, times in trains.items() if times or not recorded or i in recorded}
    for signal in segment.analogsignals:
        columns = zip(map(int, signal.annotations["channel_names"]), signal.magnitude.T.tolist(), strict=True)
        found[signal.name] = {"interval_ms": float(signal.sampling_period.rescale("ms")), "values": dict(columns)}
    return found


def synapses(projection):
    return [[float(number) for number in row] for row in projection.get(["weight", "delay"], "list")]


def run(path, counts_only):
    network = json.loads(Path(path).read_text(encoding="utf-8"))
    populations, projections = build(network)
    take_steps(network["steps"], populations)
    blocks = {entry["population"]: None for entry in network.get("record", [])}
    blocks = {label: populations[label].get_data().segments for label in blocks}
    if counts_only:
        result = {label: sum(map(len, segments[0].spiketrains)) for label, segments in blocks.items()}
    else:
        spiking = [entry for entry in network.get("record", []) if "spikes" in entry["variables"]]
        neurons = {entry["population"]: entry.get("neurons") for entry in spiking}
        recorded = [neurons.get(label) for label in blocks]
        segments = zip(*blocks.values(), strict=True)
        result = {
            "segments": [dict(zip(blocks, map(exported, each, recorded), strict=True)) for each in segments],
            "projections": {each.label: synapses(each) for each in projections},
        }
    sim.end()
    return result


print(json.dumps([run(path, "--counts" in sys.argv) for path in sys.argv[1:] if path != "--counts"]))
