"""Features whose synapses act on other synapses. Each has a target and sources of its own.

Where packets from two cores meet in one tick, their order on a board depends on its timing. So the sources whose order
would matter take turns.
"""

import functools

import pyNN.spiNNaker as sim
from cells import CELLS
from network import Group

extra = sim.extra_models
TURNS = 3


def add_target(network, name=None):
    """So small that its own spikes come before those of any spike array in the same tick."""
    name = name or network.random.choice([name for name, cell in CELLS.items() if not cell.is_plain])
    post = network.add_cells(name, network.random.randint(1, 12))
    network.drive(post)
    return post


def source_in_turn(network, turn, size, most):
    """Each neuron fires up to `most` times, and only in the ticks of its turn."""
    ticks, draws = range(turn, network.ticks, TURNS), network.random
    trains = [sorted(draws.sample(ticks, draws.randint(1, min(most, len(ticks))))) for _ in range(size)]
    times = [[round(tick * network.step, 4) for tick in train] for train in trains]
    return Group(sim.Population(size, sim.SpikeSourceArray(times), label=network.label("source")))


def modulated_rule(network, top):
    """One of the pairs of rules for which the toolchain has a binary with dopamine."""
    draw, name = network.number_in, network.random.choice(["additive", "multiplicative", "vogels"])
    taus = {side: draw(3 * network.step, 60 * network.step) for side in ("tau_plus", "tau_minus")}
    amplitudes = {side: draw(0.02, 0.5) * (1 if name == "multiplicative" else top) for side in ("A_plus", "A_minus")}
    weight = (sim.MultiplicativeWeightDependence if name == "multiplicative" else sim.AdditiveWeightDependence)(0, top)
    if name == "vogels":
        return extra.Vogels2011Rule(alpha=draw(0.02, 0.6), tau=taus["tau_plus"], **amplitudes), weight
    return sim.SpikePairRule(**taus, **amplitudes), weight


def neuromodulation(network):
    draw, draws, post = network.number_in, network.random, add_target(network)
    top = post.cell.weight * draw(0.2, 1.5)
    timing, weight = modulated_rule(network, top)
    rule = {"timing_dependence": timing, "weight_dependence": weight, "backprop_delay": network.chance(0.8)}
    pre = source_in_turn(network, 0, draws.randint(1, 6), 15)
    network.connect(
        pre, post, (top / 4, top), functools.partial(sim.STDPMechanism, **rule), longest=network.short_delay(post)
    )
    shared = {
        "tau_c": draw(20 * network.step, 1000 * network.step),
        "tau_d": draw(5 * network.step, 200 * network.step),
        "w_min": top * draw(0, 0.2) if network.chance(0.5) else 0,
        "w_max": top * draw(0.8, 1),
    }
    for turn, receptor in draws.sample([(1, "reward"), (2, "punishment")], draws.randint(1, 2)):
        source = source_in_turn(network, turn, draws.randint(1, 3), 4)
        sim.Projection(
            source.population,
            post.population,
            sim.AllToAllConnector() if network.chance(0.7) else sim.OneToOneConnector(),
            extra.Neuromodulation(weight=draw(0.002, 0.1) / network.step, **shared),
            receptor_type=receptor,
            label=network.label(receptor),
        )


def changed_weights(network):
    draw, draws, post = network.number_in, network.random, add_target(network, "IF_curr_exp")
    top, size = draw(0.3, 3), draws.randint(1, 6)
    limits = (top * draw(0, 0.3) if network.chance(0.5) else 0, top)

    def connect(turn, synapse, receptor):
        source = source_in_turn(network, turn, size, draws.choice([3, 20])).population
        connector = sim.AllToAllConnector() if network.chance(0.7) else sim.OneToOneConnector()
        label = network.label("changer" if turn else "changeable")
        return sim.Projection(source, post.population, connector, synapse, receptor_type=receptor, label=label)

    for _ in range(draws.randint(1, 2)):
        receptor = draws.choice(post.cell.receptors)
        delay = round(draws.randint(1, network.short_delay(post)) * network.step, 5)
        changed = connect(0, extra.WeightChangeable(*limits, weight=top * draw(0.3, 1), delay=delay), receptor)
        for turn, sign in draws.sample([(1, 1), (2, -1)], draws.randint(1, 2)):
            connect(turn, extra.WeightChanger(sign * top * draw(0.01, 0.4), changed), receptor)
