"""Random networks side by side in one simulation, since each costs the real toolchain seconds to start.

Usage: vspin pynn --engine both --weights batch.py SEED NUMBER...

The networks share the time step and the schedule of runs, which follow from SEED, and nothing else: no projection joins
them, and no core holds two. So one that differs also differs when it is run alone, by its number.
"""

import random
import sys

import pyNN.spiNNaker as sim
from features import FEATURES
from network import Network

STEPS = [1.0, 0.1, 1.0, 0.5, 1.0, 0.1, 0.25, 2.0, 1.0, 0.2]
#: The least board time of a tick. No core may fall behind, since only the ARM engine would act on that.
TICK_MS = 1


def schedule(draws):
    """The runs before a reset and after it, in ticks. At a second run after it, the toolchain loses state."""
    counts = [draws.randint(1, 3), *([1] if draws.random() < 0.4 else [])]
    return [[draws.randint(30, 110) for _ in range(count)] for count in counts]


def load_afresh_at_reset():
    """The toolchain does so if any synapse learns. Otherwise its cores keep counters that should start again."""
    source, cell = sim.Population(1, sim.SpikeSourceArray([0])), sim.Population(1, sim.IF_curr_exp())
    rule = sim.STDPMechanism(sim.SpikePairRule(), sim.AdditiveWeightDependence())
    sim.Projection(source, cell, sim.OneToOneConnector(), rule)


def build(seed, number, step, segments):
    network = Network(seed, number, step, segments)
    for _ in range(network.random.randint(1, 2)):
        network.add_source().population.record("spikes")
    for _ in range(network.random.randint(1, 2)):
        network.add_cells()
    for feature, share in FEATURES:
        if network.chance(share):
            feature(network)
    return network


def simulate(seed, numbers):
    step, segments = STEPS[seed % len(STEPS)], schedule(random.Random(f"batch {seed}"))
    print(f"A step of {step} ms; runs of {', then a reset and '.join(map(str, segments))} steps")
    sim.setup(step, time_scale_factor=max(2, round(TICK_MS / step)))
    networks = [build(seed, number, step, segments) for number in numbers]
    if len(segments) > 1:
        load_afresh_at_reset()
    for index, runs in enumerate(segments):
        if index > 0:
            sim.reset()
        for done, ticks in enumerate(runs):
            if index + done > 0:
                for network in networks:
                    network.change(sum(runs[:done]))
            sim.run(round(ticks * step, 6))
    return networks


if __name__ == "__main__":
    simulate(int(sys.argv[1]), [int(number) for number in sys.argv[2:]])
    sim.end()
