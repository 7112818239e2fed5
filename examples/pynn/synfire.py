"""A spike that travels round a ring of 100 neurons. Run it with `vspin pynn synfire.py`, or on a real board."""

import pyNN.spiNNaker as sim

sim.setup(timestep=1.0)
ring = sim.Population(100, sim.IF_curr_exp(cm=0.25, tau_refrac=2.0, v_reset=-70.0), label="ring")
kick = sim.Population(1, sim.SpikeSourceArray(spike_times=[0]), label="kick")
sim.Projection(kick, ring[0:1], sim.OneToOneConnector(), sim.StaticSynapse(weight=2.0))
sim.Projection(ring, ring, sim.FromListConnector([(i, (i + 1) % 100, 2.0, 17.0) for i in range(100)]))
ring.record("spikes")

sim.run(1000)

for train in ring.get_data("spikes").segments[0].spiketrains[:3]:
    print(f"neuron {train.annotations['source_index']} fired at {train.magnitude} ms")
sim.end()
