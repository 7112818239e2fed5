"""Prints, as JSON, the spikes, formations and eliminations of a rewired network under each of 20 seeds.

Usage: vspin pynn [--engine arm] rewiring.py static|learning|modulated FIRST_SEED ATTEMPTS_PER_SECOND

The 20 run side by side in one simulation, and share nothing.
"""

import json
import sys

import numpy as np
import pyNN.spiNNaker as sim

SEEDS = range(int(sys.argv[2]), int(sys.argv[2]) + 20)
SIDE = 5
SIZE = SIDE * SIDE
RUN_MS = 250
F_REW = float(sys.argv[3])


def poisson(rate, seed):
    return sim.Population(SIZE, sim.SpikeSourcePoisson(rate=rate), additional_parameters={"seed": seed})


def rules(selection, threshold):
    formation = sim.DistanceDependentFormation((SIDE, SIDE), 0.9, 1.5, 0.6, 1.0)
    return selection, formation, sim.RandomByWeightElimination(threshold, 0.6, 0.15)


def pairs():
    return sim.SpikePairRule(15, 25, 0.1, 0.12), sim.AdditiveWeightDependence(0, 1.2)


def static(cells, seed):
    """First synapses that are light, and so soon lost; new ones that are heavy, and never doubled."""
    synapse = sim.StructuralMechanismStatic(
        *rules(sim.RandomSelection(), 0.4),
        F_REW,
        0.6,
        3,
        s_max=12,
        with_replacement=False,
        seed=seed,
        weight=0.2,
        delay=2,
    )
    sim.Projection(poisson(30, seed), cells, sim.OneToOneConnector(), synapse)


def learning(cells, seed):
    """Forward and lateral synapses compete for the slots, by who fired last. Depression makes them easier to lose."""
    synapse = sim.StructuralMechanismSTDP(
        *rules(sim.LastNeuronSelection(), 0.5), *pairs(), f_rew=F_REW, initial_weight=0.5, s_max=14, seed=seed
    )
    sim.Projection(poisson(40, seed), cells, sim.FixedProbabilityConnector(0), synapse)
    sim.Projection(cells, cells, sim.FixedProbabilityConnector(0), synapse, receptor_type="inhibitory")


def modulated(cells, seed):
    """On a board no dopamine reaches a rewired population, so only the eligibility changes."""
    synapse = sim.StructuralMechanismSTDP(
        *rules(sim.RandomSelection(), 0.05), *pairs(), f_rew=F_REW, initial_weight=0.5, s_max=16, seed=seed
    )
    sim.Projection(poisson(30, seed), cells, sim.FixedProbabilityConnector(0), synapse)
    dopamine = sim.extra_models.Neuromodulation(weight=0.05, tau_c=100, tau_d=20, w_max=1.2)
    rewards = sim.Population(1, sim.SpikeSourceArray(list(range(20, RUN_MS, 30))))
    sim.Projection(rewards, cells, sim.AllToAllConnector(), dopamine, receptor_type="reward")


def build(scenario, seed):
    cells = sim.Population(SIZE, sim.IF_curr_exp(i_offset=0.6, tau_refrac=2))
    cells.record(["spikes", "rewiring"])
    scenario(cells, seed)
    return cells


def counts(cells):
    segment = cells.get_data().segments[0]
    formed, lost = segment.events
    ends = [label.split("_")[:2] for label in formed.labels]
    return {
        "spikes": sum(map(len, segment.spiketrains)),
        "formations": len(formed),
        "formations in one column": sum(int(pre) % SIDE == int(post) % SIDE for pre, post in ends),
        "eliminations": len(lost),
    }


def mend_reader():
    """sPyNNaker 7.4.1 reads each rewiring with int() of an array of one, which NumPy refuses from 2.4 on."""
    if reader := sys.modules.get("spynnaker.pyNN.utilities.neo_buffer_database"):
        reader.int = lambda value, *base: int(value.item() if isinstance(value, np.ndarray) else value, *base)


sim.setup(1.0)
mend_reader()
chosen = {"static": static, "learning": learning, "modulated": modulated}[sys.argv[1]]
built = [build(chosen, seed) for seed in SEEDS]
sim.run(RUN_MS)
print(json.dumps([counts(cells) for cells in built]))
sim.end()
