"""Live input and output, under the names of sPyNNaker's `external_devices`."""

import math
from typing import Any

from . import sources
from .connections import SpynnakerLiveSpikesConnection as SpynnakerLiveSpikesConnection
from .connections import SpynnakerPoissonControlConnection as SpynnakerPoissonControlConnection
from .errors import ConfigurationException, unsupported
from .live import NOTIFY_PORT, address
from .populations import Population
from .simulator import current

_DEVICES = (
    "protocols",
    "PushBot",
    "Munich",
    "SPIF",
    "ICUB",
    "External",
    "ArbitraryFPGA",
    "Ethernet",
    "activate_live_output_to",
)


def _require_population(population: object, call: str) -> None:
    if not isinstance(population, Population):
        raise ConfigurationException(f"{call} takes a whole population, not {population!r}")


def _notify(host: str | None, port: int | None) -> None:
    """Unlike the toolchain, notifies only where the script names a host or a port."""
    clients = current().live.clients
    client = {"host": "127.0.0.1", "port": NOTIFY_PORT, **address(None if host == "localhost" else host, port)}
    if (host or port) and client not in clients:
        clients.append(client)


def activate_live_output_for(
    population: Population,
    *,
    database_notify_host: str | None = None,
    database_notify_port_num: int | None = None,
    database_ack_port_num: int | None = None,
    port: int | None = None,
    host: str | None = None,
    tag: int | None = None,
    notify: bool = True,
    **packet_format: object,
) -> None:
    """Sends the population's spikes to this script's connections and, given a host or port, there as EIEIO."""
    _require_population(population, "activate_live_output_for")
    if packet_format:
        raise NotImplementedError(f"{', '.join(packet_format)}: live output has sPyNNaker's default packet format only")
    state = population.state
    state.change_structure("Adding live output")
    if notify:
        _notify(database_notify_host, database_notify_port_num)
    if population not in state.live.outputs:
        state.live.outputs.append(population)
    if host is not None or port is not None:
        state.live.addressed.append((population, address(host, port)))


def SpikeInjector(
    notify: bool = True,
    database_notify_host: str | None = None,
    database_notify_port_num: int | None = None,
    database_ack_port_num: int | None = None,
) -> sources.SpikeInjector:
    """With `additional_parameters={"port": N}`, its population also takes EIEIO packets on that loopback port."""
    if notify:
        _notify(database_notify_host, database_notify_port_num)
    return sources.SpikeInjector()


def add_poisson_live_rate_control(
    poisson_population: Population,
    *,
    control_label_extension: str = "_control",
    receive_port: int | None = None,
    database_notify_host: str | None = None,
    database_notify_port_num: int | None = None,
    database_ack_port_num: int | None = None,
    notify: bool = True,
    reserve_reverse_ip_tag: bool = False,
) -> None:
    _require_population(poisson_population, "add_poisson_live_rate_control")
    if not isinstance(poisson_population.celltype, sources.SpikeSourcePoisson):
        raise ConfigurationException(f"{poisson_population.label!r} is not a SpikeSourcePoisson")
    state = poisson_population.state
    state.change_structure("Adding live rate control")
    if notify:
        _notify(database_notify_host, database_notify_port_num)
    state.live.controlled[poisson_population] = receive_port


def run_forever(sync_time: float = 0.0) -> None:
    """Runs at the board's pace until `request_stop` is called, from another thread or a callback."""
    if sync_time:
        raise NotImplementedError("run_forever's sync_time is not supported: call run() for each stretch")
    current().run_until(math.inf)


def request_stop() -> None:
    current().link.call("stop")


def register_database_notification_request(hostname: str | None, notify_port: int | None, ack_port: object) -> None:
    current().change_structure("Adding a client")
    _notify(hostname, notify_port)


def __getattr__(name: str) -> Any:
    if name.startswith(_DEVICES):
        return unsupported(name, "devices attached to the board")
    if name in ("run_sync", "continue_simulation"):
        return unsupported(name, "runs that wait for a signal")
    if name == "EIEIOType":
        return unsupported(name, "other packet formats than sPyNNaker's default")
    raise AttributeError(f"external_devices has no attribute {name}")
