import socket
import struct
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import trains
from vspin_pynn.errors import VspinWarning


@pytest.fixture
def devices(sim):
    """A test that never stops its run is stopped, and then fails on its assertions."""
    watchdog = threading.Timer(30, sim.external_devices.request_stop)
    watchdog.start()
    yield sim.external_devices
    watchdog.cancel()


def test_a_closed_loop_until_stopped(sim, cells, devices):
    injector = sim.Population(3, devices.SpikeInjector(), label="in")
    echo = sim.Population(3, sim.IF_curr_exp(tau_refrac=1000), label="out")
    sim.Projection(injector, echo, sim.OneToOneConnector(), sim.StaticSynapse(32))
    devices.activate_live_output_for(echo)
    echo.record("spikes")
    calls = []

    def answer(label, tick, neurons):
        calls.append((tick, neurons))
        connection.send_spike("in", neurons[0] + 1) if neurons != [2] else devices.request_stop()

    connection = devices.SpynnakerLiveSpikesConnection(["out"], ["in"], local_port=None)
    connection.add_init_callback("in", lambda label, size, ms, step: calls.append(size))
    connection.add_start_resume_callback("in", lambda label, sender: sender.send_spike(label, 0))
    connection.add_receive_callback("out", answer)
    connection.add_pause_stop_callback("out", lambda label, _: calls.append("stopped"))
    devices.run_forever()
    connection.close()

    recorded = [(times[0], [neuron]) for neuron, times in enumerate(trains(echo))]
    assert calls == [3, *recorded, "stopped"]
    assert sim.get_current_time() > recorded[-1][0]


def test_poisson_rates_change_while_running(sim, devices):
    source = sim.Population(2, sim.SpikeSourcePoisson(0), label="noise", max_rate=500)
    source.record("spikes")
    devices.activate_live_output_for(source)
    control = devices.SpynnakerPoissonControlConnection(["noise"], local_port=None)
    devices.add_poisson_live_rate_control(source, database_notify_port_num=control.local_port)
    control.add_start_resume_callback("noise", lambda label, connection: connection.set_rate(label, 1, 500))
    listener = devices.SpynnakerLiveSpikesConnection(["noise"])
    listener.add_receive_callback("noise", lambda *_: devices.request_stop())
    devices.run_forever()
    with pytest.warns(VspinWarning, match="dropped"):
        control.set_rate("noise", 0, 1)
    control.close()
    listener.close()
    assert [len(times) > 0 for times in trains(source)] == [False, True]


def udp_socket():
    made = socket.socket(type=socket.SOCK_DGRAM)
    made.bind(("127.0.0.1", 0))
    made.settimeout(30)
    return made


def test_eieio_in_and_out_on_named_ports(sim, devices):
    with udp_socket() as spare:
        port = spare.getsockname()[1]
    with udp_socket() as outside, ThreadPoolExecutor() as pool:
        injector = sim.Population(8, devices.SpikeInjector(), port=port, virtual_key=0x70000)
        devices.activate_live_output_for(injector, host="127.0.0.1", port=outside.getsockname()[1])
        injector.record("spikes")
        sim.run(0)
        outside.sendto(struct.pack("<HH", 1, 5), ("127.0.0.1", port))
        reply = pool.submit(outside.recv, 256)
        reply.add_done_callback(lambda _: devices.request_stop())
        devices.run_forever()
    header, tick, key = struct.unpack("<HII", reply.result())
    assert (header, key) == (0x3801, 0x70005)
    assert trains(injector)[5] == [tick]
