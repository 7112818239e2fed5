"""Sends spikes into a running network, and prints the ones that come back."""

import time

import pyNN.spiNNaker as sim

live = sim.external_devices
connection = live.SpynnakerLiveSpikesConnection(
    send_labels=["input"], receive_labels=["echo"], local_host="127.0.0.1", local_port=None
)


def send(label: str, sender: live.SpynnakerLiveSpikesConnection) -> None:
    for neuron in (3, 1, 4):
        time.sleep(0.2)
        sender.send_spike(label, neuron)


def receive(label: str, _tick: int, neurons: list[int]) -> None:
    for neuron in neurons:
        print(f"{label} {neuron} fired", flush=True)


connection.add_start_resume_callback("input", send)
connection.add_receive_callback("echo", receive)

sim.setup(1.0)
source = sim.Population(5, live.SpikeInjector(database_notify_port_num=connection.local_port), label="input")
echo = sim.Population(5, sim.IF_curr_exp(tau_refrac=20), label="echo")
sim.Projection(source, echo, sim.OneToOneConnector(), sim.StaticSynapse(weight=8))
live.activate_live_output_for(echo, database_notify_port_num=connection.local_port)
sim.run(2000)
sim.end()
connection.close()
