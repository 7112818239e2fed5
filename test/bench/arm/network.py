"""A sparse random network of LIF neurons, for the real toolchain. Arguments: neurons, ms, and nA of drive."""

import sys

import pyNN.spiNNaker as sim

neurons, duration, drive = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
sim.setup(timestep=1.0)
cell = sim.IF_curr_exp(i_offset=drive, tau_refrac=2.0)
cells = sim.Population(neurons, cell, label="cells", seed=1)
cells.initialize(v=sim.RandomDistribution("uniform", (-65.0, -50.0)))
connector = sim.FixedNumberPreConnector(100, with_replacement=True)
sim.Projection(cells, cells, connector, sim.StaticSynapse(weight=1e-4, delay=2.0), receptor_type="excitatory")
sim.run(duration)
sim.end()
