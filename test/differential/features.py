"""What a random network may have. Each feature adds to the network that it is given; FEATURES says how often."""

import functools

import pyNN.spiNNaker as sim
from dynamic import changed_weights, neuromodulation
from grids import grids, kernels
from network import LARGE

extra = sim.extra_models
#: The spikes that a neuron remembers for its plastic synapses.
HISTORY = 15


def static_projections(network):
    for pre in network.sources:
        network.drive(network.random.choice(network.cells), pre)
    for post in network.cells:
        network.drive(post)
        for receptor in post.cell.receptors:
            if network.chance(0.6):
                network.drive(post, network.random.choice(network.sources + network.cells), receptor)


def delay_stages(network):
    size = network.random.randint(*LARGE)
    network.drive(network.add_cells(size=size), network.add_source(size))


def current_sources(network):
    draw, ticks = network.number_in, network.ticks
    group = network.random.choice(network.cells)
    for _ in range(network.random.randint(1, 3)):
        span = {"start": network.time(0, ticks // 2), "stop": network.time(ticks // 2 + 1, ticks + 10)}
        kind = network.random.choice(["dc", "step", "ac"])
        # The toolchain refuses negative values in all but a step source.
        if kind == "dc":
            source = sim.DCSource(amplitude=draw(0.05, 3), **span)
        elif kind == "ac":
            wave = {"frequency": draw(1, 400), "phase": draw(0, 360)}
            source = sim.ACSource(amplitude=draw(0.1, 3), offset=draw(0, 1), **wave, **span)
        else:
            # When a run goes on, a board replays the earlier steps to the first neurons of each core.
            later = range(network.last_resume + 1, max(ticks, network.last_resume + 20), 3)
            starts = [network.random.randrange(later[0]), *sorted(network.random.sample(later, 3))]
            times = [network.time(tick, tick) for tick in starts]
            source = sim.StepCurrentSource(times=times, amplitudes=[draw(-1, 3) for _ in times])
        size = group.population.size
        first = network.random.randrange(size)
        part = group.population[first : network.random.randint(first + 1, size)]
        (part if network.chance(0.5) else group.population).inject(source)


def learning_rule(network, top):
    """One of the pairs of rules for which the toolchain has a binary, and which draw no random numbers."""
    draw = network.number_in

    def taus(*names):
        return {name: draw(3 * network.step, 60 * network.step) for name in names}

    bounds = {"w_min": top * draw(0, 0.2) if network.chance(0.5) else 0, "w_max": top}
    name = network.random.choice(["pair", "nearest", "triplet", "vogels"])
    is_additive = name == "vogels" or (name != "triplet" and network.chance(0.5))
    amplitudes = {side: draw(0.005, 0.2) * (top if is_additive else 1) for side in ("A_plus", "A_minus")}
    weight = (sim.AdditiveWeightDependence if is_additive else sim.MultiplicativeWeightDependence)(**bounds)
    if name == "vogels":
        return extra.Vogels2011Rule(alpha=draw(0.02, 0.6), **taus("tau"), **amplitudes), weight
    if name == "triplet":
        timing = extra.PfisterSpikeTriplet(**taus("tau_plus", "tau_minus", "tau_x", "tau_y"), **amplitudes)
        third = {side: draw(0.001, 0.1) for side in ("A3_plus", "A3_minus")}
        return timing, extra.WeightDependenceAdditiveTriplet(**bounds, **third)
    rule = sim.SpikePairRule if name == "pair" else extra.SpikeNearestPairRule
    return rule(**taus("tau_plus", "tau_minus"), **amplitudes), weight


def may_learn(group):
    # The spike histories of a full core do not fit its DTCM.
    is_small = group.population.size <= 64 and not group.cell.is_plain
    # What a sliced population learns from spikes to itself depends on the slices, and is only warned of.
    return is_small and not (group.is_sliced and group.loops) and (can_be_slowed(group) or counts_once(group))


def can_be_slowed(group):
    return "tau_refrac" in group.cell.parameters


def counts_once(group):
    return group.loops <= 1 and group.substeps == 1


def learning(network):
    """No history may fill: it would lose its oldest spike to a new one, which races with the input of that tick."""
    able = list(filter(may_learn, network.cells))
    post = network.random.choice(able) if able else network.add_cells("IF_curr_exp", network.random.randint(1, 40))
    if not able:
        network.drive(post)
    top = post.cell.weight * network.number_in(0.2, 1.5)
    timing, weight = learning_rule(network, top)
    synapse = functools.partial(sim.STDPMechanism, timing_dependence=timing, weight_dependence=weight)
    weights = top / 4, top
    if counts_once(post) and (network.chance(0.3) or not can_be_slowed(post)):
        network.connect(network.add_steady_source(longest_gap=8), post, weights, synapse, longest=4)
        return
    senders = [group for group in network.sources + network.cells if group is not post or not post.is_sliced]
    for _ in range(network.random.randint(1, 2)):
        # What a board learns behind a delay core depends on slicing too.
        network.connect(network.random.choice(senders), post, weights, synapse, longest=network.short_delay(post))
    network.limit_spikes(post, (HISTORY - 1) // max(1, post.loops))


FEATURES = [
    (static_projections, 1),
    (delay_stages, 0.1),
    (current_sources, 0.4),
    (learning, 0.45),
    (grids, 0.2),
    (kernels, 0.1),
    # These come last, so that no other feature adds to their targets.
    (neuromodulation, 0.2),
    (changed_weights, 0.15),
]
