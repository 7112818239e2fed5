"""Prints, as JSON, the spike counts of each stochastic cell under 20 seeds.

Usage: stochastic_cells.py [FACTOR]. The factor multiplies every cell's chance of firing, or nearly so.
"""

import json
import math
import sys

import numpy as np
import pyNN.spiNNaker as sim

SEEDS, SIZE, RUN_MS = 20, 32, 300
factor = float(sys.argv[1]) if len(sys.argv) > 1 else 1
shift = math.log2(factor)
spread = np.linspace(-1, 1, SIZE)
extra = sim.extra_models
CELLS = {
    "StocExp": lambda seed: extra.StocExp(tau=3, bias=spread - 2.5 + shift, seed=seed),
    "StocExpStable": lambda seed: extra.StocExpStable(
        tau=0.1 * factor, tau_refrac=2, v_init=-1, v_reset=spread - 1, bias=-0.01, seed=seed
    ),
    "StocSigma": lambda seed: extra.StocSigma(tau_refrac=2, alpha=0.8, bias=spread / 2 + 2 - shift / 1.7, seed=seed),
    "IFCurrDeltaFixedProb": lambda seed: extra.IFCurrDeltaFixedProb(
        p_thresh=(0.2 + spread / 10) * factor, i_offset=1.1, seed=seed
    ),
}

sim.setup(1.0, time_scale_factor=2)
inputs = [("excitatory", 0.5, range(3, RUN_MS, 7)), ("inhibitory", 0.3, range(5, RUN_MS, 11))]
sources = [sim.Population(1, sim.SpikeSourceArray(list(times))) for _, _, times in inputs]
populations = {name: [sim.Population(SIZE, cell(seed)) for seed in range(1, SEEDS + 1)] for name, cell in CELLS.items()}
for population in (each for group in populations.values() for each in group):
    population.record("spikes")
    for source, (receptor, weight, _) in zip(sources, inputs, strict=True):
        sim.Projection(source, population, sim.AllToAllConnector(), sim.StaticSynapse(weight), receptor_type=receptor)
sim.run(RUN_MS)
counts = {name: [len(each.spinnaker_get_data("spikes")) for each in group] for name, group in populations.items()}
print(json.dumps(counts))
sim.end()
