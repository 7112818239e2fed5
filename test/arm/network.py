"""A sparse random network of LIF neurons, for the real toolchain. Its argument is JSON."""

import json
import sys

import pyNN.spiNNaker as sim

given = json.loads(sys.argv[1])
sim.setup(timestep=1.0)
cell = sim.IF_curr_exp(i_offset=given["driveNa"], tau_refrac=2.0)
cells = sim.Population(given["neurons"], cell, label="cells", seed=1)
cells.set_max_atoms_per_core(given["perCore"])
cells.initialize(v=sim.RandomDistribution("uniform", (-65.0, -50.0)))
connector = sim.FixedNumberPreConnector(100, with_replacement=True)
sim.Projection(cells, cells, connector, sim.StaticSynapse(weight=1e-4, delay=2.0), receptor_type="excitatory")
sim.run(given["runMs"])
sim.end()
