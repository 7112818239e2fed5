"""Four populations on a chip each, which drive one another. The argument is the rate of their input, in Hz."""

import sys

import pyNN.spiNNaker as sim

sim.setup(1.0)
# Few sources with long rows: a burst of over 256 packets would overflow an input buffer at any time scale.
noise = sim.Population(250, sim.SpikeSourcePoisson(rate=float(sys.argv[1])), label="noise")
layers = [sim.Population(100, sim.IF_curr_exp(i_offset=0.7), label=f"layer {number}") for number in range(4)]
for number, layer in enumerate(layers):
    layer.add_placement_constraint(*divmod(number, 2))
    layer.record("spikes")
    sim.Projection(noise, layer, sim.FixedProbabilityConnector(0.9), sim.StaticSynapse(weight=0.005))
    sim.Projection(layers[number - 1], layer, sim.FixedProbabilityConnector(0.1), sim.StaticSynapse(0.05, 2))
sim.run(100)
sim.end()
