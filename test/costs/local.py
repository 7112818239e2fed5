"""Fits the costs of cores without rows to the cycles that the ARM engine counts.

vspin pynn --engine arm --machine spinn3 --summary counted.json test/costs/local.py
python test/costs/local.py counted.json
"""

import json
import sys
from pathlib import Path

import numpy as np

SIDE, TICKS, TIME_SCALE = 16, 40, 2
TICK_CYCLES = 200_000 * TIME_SCALE
#: Spikes in a tick. The cores that get none give the cost of an idle tick.
RATES = (0, 10, 30)
KERNEL_SIDES, DENSE_TARGETS = (1, 3, 5, 7), (2, 16, 64)


def trains(rate):
    draws = np.random.default_rng(rate)
    firing = [draws.choice(SIDE**2, rate, replace=False) for _ in range(TICKS - 2)]
    return [[tick for tick, some in enumerate(firing) if source in some] for source in range(SIDE**2)]


def simulate():
    import pyNN.spiNNaker as sim

    def grid(cell, **options):
        return sim.Population(SIDE**2, cell, structure=sim.Grid2D(), neurons_per_core=(SIDE, SIDE), **options)

    def faint(*shape):
        return np.random.default_rng(1).choice([-0.01, 0.01], shape)

    sim.setup(1.0, time_scale_factor=TIME_SCALE)
    for rate in RATES:
        source = grid(sim.SpikeSourceArray([[*train, 2 * TICKS] for train in trains(rate)]))
        for side in KERNEL_SIDES:
            connector = sim.ConvolutionConnector(faint(side, side), padding=side // 2)
            sim.Projection(source, grid(sim.IF_curr_exp(), label=f"kernel {side} {rate}"), connector, sim.Convolution())
        for size in DENSE_TARGETS:
            target = sim.Population(size, sim.IF_curr_exp(), label=f"dense {size} {rate}")
            sim.Projection(source, target, sim.PoolDenseConnector(faint(4, 4, size), pool_shape=4), sim.PoolDense())
    sim.run(TICKS)
    sim.end()


def targets_by_source(kind, size):
    if kind == "dense":
        return np.full(SIDE**2, size)
    along = np.convolve(np.ones(SIDE), np.ones(size), "same")
    return np.outer(along, along).ravel()


def fit(summary):
    cycles = {core["population"]: core["mean_load"] * TICK_CYCLES * TICKS for core in summary["slippage"]["cores"]}
    for kind, sizes in (("kernel", KERNEL_SIDES), ("dense", DENSE_TARGETS)):
        shares = []
        for rate in RATES[1:]:
            spikes = np.array([len(train) for train in trains(rate)])
            for size in sizes:
                work = cycles[f"{kind} {size} {rate}"] - cycles[f"{kind} {size} 0"]
                shares.append([spikes.sum() / work, spikes @ targets_by_source(kind, size) / work])
        costs = np.linalg.lstsq(shares, np.ones(len(shares)), rcond=None)[0]
        error = np.abs(np.array(shares) @ costs - 1).max()
        print(f"{kind}: {costs[0]:.0f} cycles per packet and {costs[1]:.0f} per weight, within {error:.0%}")


if len(sys.argv) > 1:
    fit(json.loads(Path(sys.argv[1]).read_text()))
else:
    simulate()
