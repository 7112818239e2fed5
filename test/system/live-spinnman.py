"""The toolchain's own code as the other end of a live run. Prints lines of JSON."""

import itertools
import json
import sys
import threading

from spinnman.messages.eieio import EIEIOPrefix, EIEIOType, read_eieio_data_message
from spinnman.messages.eieio.data_messages import EIEIODataMessage


def decode(packet):
    message = read_eieio_data_message(packet, 0)
    elements = [message.next_element for _ in range(message.n_elements)]
    return {
        "keys": [element.key for element in elements],
        "payloads": [element.payload for element in elements if hasattr(element, "payload")],
        "payloadsAreTimes": message.eieio_header.is_time,
    }


def every_format():
    prefixes = [{}] + [{"key_prefix": 0x8100, "prefix_type": half} for half in EIEIOPrefix]
    bases = [{}, {"payload_prefix": 0x4000}, {"timestamp": 0x1200}]
    for kind, prefix, base in itertools.product(EIEIOType, prefixes, bases):
        message = EIEIODataMessage.create(kind, **prefix, **base)
        for key in (0, 5, kind.max_value):
            if kind.payload_bytes:
                message.add_key_and_payload(key, kind.max_value - key)
            else:
                message.add_key(key)
        yield {"hex": message.bytestring.hex(), "events": decode(message.bytestring)}


def codec():
    ours = [decode(bytes.fromhex(packet)) for packet in json.load(sys.stdin)]
    print(json.dumps({"ours": ours, "theirs": list(every_format())}))


def clients():
    from spynnaker.pyNN.connections import SpynnakerLiveSpikesConnection, SpynnakerPoissonControlConnection

    local = {"local_host": "127.0.0.1", "local_port": None}
    spikes = SpynnakerLiveSpikesConnection(["motor", "touch"], ["reply"], **local)
    rates = SpynnakerPoissonControlConnection(["touch"], **local)
    seen = {"motor": [], "touch": []}
    enough, stopped = threading.Event(), threading.Event()

    def start(label, connection):
        connection.send_spikes(label, [1, 2])
        connection.send_spike(label, 7, send_full_keys=True)

    def receive(label, tick, neurons):
        seen[label] += [[tick, neuron] for neuron in neurons]
        if len(seen["motor"]) == 3 and sum(neuron == 4 for _, neuron in seen["touch"]) > 50:
            enough.set()

    spikes.add_init_callback("motor", lambda *facts: seen.update(init=facts))
    spikes.add_start_resume_callback("reply", start)
    spikes.add_pause_stop_callback("reply", lambda *_: stopped.set())
    for label in ("motor", "touch"):
        spikes.add_receive_callback(label, receive)
    rates.add_start_resume_callback("touch", lambda label, connection: connection.set_rate(label, 4, 300.5))
    print(json.dumps([spikes.local_port, rates.local_port]), flush=True)
    print(json.dumps(enough.wait(60)), flush=True)
    seen["stopped"] = stopped.wait(60)
    print(json.dumps(seen), flush=True)


{"codec": codec, "clients": clients}[sys.argv[1]]()
