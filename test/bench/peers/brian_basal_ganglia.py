"""The basal ganglia model in Brian 2's C++ standalone mode.

Usage: brian_basal_ganglia.py NETWORK.json FOLDER separate|merged

Sizes, parameters and wiring rules come from vspin's network file, so both simulate one network.
`separate` is the model as one would write it, with a group per population and a Synapses object per
projection. `merged` tunes it by hand into one group of cells and one of sources.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import brian2 as b2
import numpy as np
from brian_program import build

Description = dict[str, Any]

PARAMETERS = ("a", "b", "d", "i_offset")
# Synaptic input is held over the step, and the midpoint method integrates v and u, as on the board.
CELL = """
dv/dt = (0.04*v**2 + 5*v + 140 - u + i_offset + current) / ms : 1
du/dt = a*(b*v - u) / ms : 1
current = g_excitatory*(e_rev_E - v) + g_inhibitory*(e_rev_I - v) : 1 (constant over dt)
dg_excitatory/dt = -g_excitatory / (tau_syn_E*ms) : 1
dg_inhibitory/dt = -g_inhibitory / (tau_syn_I*ms) : 1
"""


def draw(value: float | Description, count: int) -> Any:
    if isinstance(value, dict):
        return np.random.uniform(value["low"], value["high"], count)
    return np.full(count, value)


def column(populations: list[Description], field: str, name: str) -> Any:
    return np.concatenate([draw(p[field][name], p["size"]) for p in populations])


def cells(populations: list[Description]) -> Any:
    varying = PARAMETERS if len(populations) > 1 else ()
    shared = {k: v for k, v in populations[0]["parameters"].items() if k not in varying}
    group = b2.NeuronGroup(
        sum(p["size"] for p in populations),
        CELL + "".join(f"{name} : 1 (constant)\n" for name in varying),
        threshold="v >= 30",
        reset="v = c; u += d",
        method="rk2",
        namespace=shared,
    )
    for name in varying:
        setattr(group, name, column(populations, "parameters", name))
    for name in ("v", "u"):
        setattr(group, name, column(populations, "initial_values", name))
    return group


def sources(populations: list[Description]) -> Any:
    group = b2.NeuronGroup(
        sum(p["size"] for p in populations),
        "rate : Hz (constant)\nonset : second (constant)\nduration : second (constant)",
        threshold="t >= onset and t < onset + duration and rand() < rate*dt",
        namespace={},
    )
    group.rate = column(populations, "parameters", "rate") * b2.Hz
    group.onset = column(populations, "parameters", "start") * b2.ms
    group.duration = column(populations, "parameters", "duration") * b2.ms
    return group


def jump(network: Description, projection: Description) -> float:
    """The board scales a weight so that its charge does not depend on the step."""
    target = next(p for p in network["populations"] if p["label"] == projection["post"])
    steps = target["parameters"]["tau_syn_" + projection["receptor_type"][0].upper()] / network["timestep_ms"]
    return float(abs(projection["synapse"]["weight"]) * steps * (1 - math.exp(-1 / steps)))


def separate(network: Description) -> tuple[list[Any], dict[str, tuple[Any, int]]]:
    groups = {
        p["label"]: sources([p]) if p["cell_type"] == "SpikeSourcePoisson" else cells([p])
        for p in network["populations"]
    }
    objects = list(groups.values())
    for projection in network["projections"]:
        effect = f"g_{projection['receptor_type']}_post += {jump(network, projection)}"
        synapses = b2.Synapses(groups[projection["pre"]], groups[projection["post"]], on_pre=effect)
        synapses.connect(p=projection["connector"]["p_connect"])
        delay = projection["synapse"]["delay"]
        synapses.delay = f"({delay['low']} + rand()*{delay['high'] - delay['low']}) * ms"
        objects.append(synapses)
    return objects, {label: (group, 0) for label, group in groups.items()}


def merged(network: Description) -> tuple[list[Any], dict[str, tuple[Any, int]]]:
    objects, places, sizes = [], {}, {}
    for is_source, make in ((True, sources), (False, cells)):
        members = [p for p in network["populations"] if (p["cell_type"] == "SpikeSourcePoisson") == is_source]
        objects.append(make(members))
        first = 0
        for population in members:
            places[population["label"]] = (objects[-1], first)
            sizes[population["label"]] = population["size"]
            first += population["size"]

    bundles: dict[tuple[Any, str], list[Any]] = {}
    for projection in network["projections"]:
        pre, post = projection["pre"], projection["post"]
        i, j = np.nonzero(np.random.rand(sizes[pre], sizes[post]) < projection["connector"]["p_connect"])
        weights, delays = draw(jump(network, projection), len(i)), draw(projection["synapse"]["delay"], len(i))
        rows = np.array([i + places[pre][1], j + places[post][1], weights, delays])
        bundles.setdefault((places[pre][0], projection["receptor_type"]), []).append(rows)
    for (group, receptor), parts in bundles.items():
        rows = np.hstack(parts)
        i, j, weights, delays = rows[:, np.argsort(rows[0], kind="stable")]
        synapses = b2.Synapses(group, objects[1], "w : 1 (constant)", on_pre=f"g_{receptor}_post += w")
        synapses.connect(i=i.astype(int), j=j.astype(int))
        synapses.w = weights
        synapses.delay = delays * b2.ms
        objects.append(synapses)
    return objects, places


def main() -> None:
    path, folder, style = sys.argv[1:]
    network = json.loads(Path(path).read_text())
    b2.set_device("cpp_standalone", build_on_run=False)
    b2.defaultclock.dt = network["timestep_ms"] * b2.ms
    objects, places = (separate if style == "separate" else merged)(network)
    build(network, objects, places, folder)


main()
