"""Layers on grids: convolutions, pooled dense projections and kernels, cut into random tiles."""

import math

import numpy as np
import pyNN.spiNNaker as sim
from cells import CELLS

CELL = CELLS["IF_curr_exp"]


def on_grid(network, shape, cell_type):
    """At most four cores."""
    tile = tuple(side // 2 if side % 2 == 0 and network.chance(0.6) else side for side in shape)
    label, structure = network.label("grid"), sim.Grid2D(shape[0] / shape[1])
    return sim.Population(math.prod(shape), cell_type, structure=structure, neurons_per_core=tile, label=label)


def layer(network, shape):
    size = math.prod(shape)
    cell_type = sim.IF_curr_exp(**network.values(CELL.parameters, size, 0.4))
    if len(shape) == 2:
        population = on_grid(network, shape, cell_type)
    else:
        per_core = network.random.choice([size, size // 2 + 1])
        population = sim.Population(size, cell_type, neurons_per_core=per_core, label=network.label("layer"))
    population.record(["spikes", *CELL.signals])
    return population


def weights(network, shape, signs=(1, 1, -1, 0)):
    draws = [network.number_in(0.05, 2) * network.random.choice(signs) for _ in range(math.prod(shape))]
    return np.reshape(draws, shape)


def delay(network):
    return round(network.random.choice([1, 1, 2, 3, 7, 16]) * network.step, 5)


def convolve(network, pre, shape):
    """Of an even kernel a board reads memory beyond its end."""
    choose = network.random.choice
    sides = (choose([1, 3, 5]), choose([1, 3, 5]))
    options = {
        "strides": choose([1, 1, 2, (1, 2), (3, 1)]),
        "padding": choose([0, 1, (2, 0), (sides[0] // 2, sides[1] // 2)]),
        "pool_shape": choose([None, None, 2, (1, 2), (3, 2)]),
        "filter_edges": network.chance(0.8),
    }
    connectors = [sim.ConvolutionConnector(weights(network, sides), **options) for _ in range(choose([1, 1, 2]))]
    shape = connectors[0].get_post_shape(shape)
    post = layer(network, shape)
    for connector in connectors:
        sim.Projection(pre, post, connector, sim.Convolution(delay(network)), label=network.label("convolution"))
    return post, shape


def pool_densely(network, pre, shape):
    """So it does where a pool is not whole, whichever way round it lies."""
    whole = [side for side in (1, 2, 3) if shape[0] % side == 0 and shape[1] % side == 0]
    pool = (network.random.choice(whole), network.random.choice(whole))
    targets = network.random.choice([(1,), (5,), (4, 2), (2, 3)])
    all_weights = weights(network, (shape[0] // pool[0], shape[1] // pool[1], *targets))
    connector = sim.PoolDenseConnector(all_weights, pool_shape=pool)
    sim.Projection(pre, layer(network, targets), connector, sim.PoolDense(delay(network)), label=network.label("dense"))


def grids(network):
    shape = tuple(network.random.choice([4, 6, 6, 7, 8, 12]) for _ in range(2))
    source = on_grid(network, shape, sim.SpikeSourceArray(network.trains(math.prod(shape))))
    source.record("spikes")
    layers = [(source, shape)]
    for _ in range(network.random.randint(1, 2)):
        layers.append(convolve(network, *network.random.choice(layers)))
    if network.chance(0.7):
        pool_densely(network, *network.random.choice(layers))
    if network.chance(0.5):
        pre, shape = network.random.choice(layers)
        # Between unlike tiles the last bit depends on slicing, and is only warned of.
        post = layer(network, (math.prod(shape),))
        synapse = sim.StaticSynapse(network.number_in(0.5, 5), delay(network))
        sim.Projection(pre, post, sim.OneToOneConnector(), synapse, label=network.label("copy"))


def kernels(network):
    choose, between = network.random.choice, network.random.randint
    before, sides, steps = ((between(low, high), between(low, high)) for low, high in ((2, 7), (1, 4), (1, 2)))
    after = tuple(max(1, side // step) for side, step in zip(before, steps, strict=True))
    delays = np.reshape([delay(network) for _ in range(math.prod(sides))], sides)
    connector = sim.KernelConnector(
        before,
        after,
        sides,
        weight_kernel=weights(network, sides, (1,)) if network.chance(0.8) else None,
        delay_kernel=delays if network.chance(0.5) else None,
        post_sample_steps_in_pre=steps,
        post_start_coords_in_pre=(between(0, 1), between(0, 1)),
        pre_start_coords_in_post=(between(0, 1), between(0, 1)),
    )
    pre, post = network.add_source(math.prod(before)).population, layer(network, (math.prod(after),))
    synapse = sim.StaticSynapse(network.number_in(0.5, 3), delay(network))
    receptor = choose(CELL.receptors)
    sim.Projection(pre, post, connector, synapse, receptor_type=receptor, label=network.label("kernel"))
