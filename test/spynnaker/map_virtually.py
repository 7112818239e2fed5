"""Maps the network file on standard input with the real sPyNNaker, on its virtual board.

Writes what it found to the file named by the first argument. Run it in an empty folder.
With --with-data, the toolchain also generates each core's data, as it does for a user. With --with-senders, each core
comes with the cores that it hears.
"""

import json
import os
import sys
import time
from pathlib import Path

network = json.load(sys.stdin)
# With a home of its own, no configuration of a real board can be picked up.
home = Path("home").resolve()
home.mkdir()
os.environ.update(HOME=str(home), USERPROFILE=str(home), XDG_CONFIG_HOME=str(home / "config"))
(home / ".spynnaker.cfg").write_text(
    "[Machine]\nvirtual_board = True\nversion = 5\n"
    "[Reports]\ndefault_report_file_path = .\n[Logging]\ndefault = error\n"
)

import pyNN.spiNNaker as sim  # noqa: E402
from spynnaker.pyNN.data import SpynnakerDataView as View  # noqa: E402
from spynnaker.pyNN.models.neuron import PopulationSynapsesMachineVertexCommon, population_vertex  # noqa: E402
from spynnaker.pyNN.models.spike_source import SpikeSourcePoissonVertex  # noqa: E402
from spynnaker.pyNN.models.utility_models.delays import DelayExtensionVertex  # noqa: E402
from spynnaker.pyNN.spinnaker import SpiNNaker  # noqa: E402


def value(given):
    if not isinstance(given, dict):
        return given
    parameters = {name: item for name, item in given.items() if name != "distribution" and item is not None}
    if given["distribution"] == "normal_clipped":
        parameters = {"low": -32767, "high": 32767, **parameters}
    return sim.RandomDistribution(given["distribution"], **parameters)


def population(given):
    cell = getattr(sim, given["cell_type"], None) or getattr(sim.extra_models, given["cell_type"])
    # No other parameter bears on the mapping.
    parameters = {name: item for name, item in given.get("parameters", {}).items() if name == "rate"}
    is_source = given["cell_type"].startswith("SpikeSource")
    extra = {} if is_source else {"n_synapse_cores": given.get("synapse_cores")}
    made = sim.Population(given["size"], cell(**parameters), label=given["label"], additional_parameters=extra)
    # A network file slices sources like any other population.
    made.set_max_atoms_per_core(given.get("neurons_per_core", 256))
    return made


def synapse_type(given):
    fields = {name: value(given[name]) for name in ("weight", "delay") if name in given}
    if given.get("type") != "STDPMechanism":
        return sim.StaticSynapse(**fields)
    for name in ("timing_dependence", "weight_dependence"):
        parameters = dict(given[name])
        fields[name] = getattr(sim, parameters.pop("type"))(**parameters)
    return sim.STDPMechanism(**fields)


def project(given, populations):
    fields = dict(given["connector"])
    kind = getattr(sim, fields.pop("type"))
    connector = kind(fields.pop("connections")) if "connections" in fields else kind(**fields)
    pre, post = populations[given["pre"]], populations[given["post"]]
    receptor = given.get("receptor_type", "excitatory")
    sim.Projection(pre, post, connector, synapse_type(given["synapse"]), receptor_type=receptor)


def senders_by_core():
    """For each core, the first neuron of every sending core whose key the tables there lead to it."""
    routing, heard = View.get_routing_infos(), {}
    senders = [
        (each.vertex, name) for each in View.iterate_placemements() for name in routing.get_partitions_from(each.vertex)
    ]
    for table in View.get_uncompressed().routing_tables:
        for core, name in senders:
            key, vertex = routing.get_info_from(core, name).key, core.app_vertex
            label = (
                f"{vertex.source_vertex.label} delayed" if isinstance(vertex, DelayExtensionVertex) else vertex.label
            )
            entry = next((each for each in table.multicast_routing_entries if key & each.mask == each.key), None)
            for p in entry.processor_ids if entry else []:
                heard.setdefault((table.x, table.y, p), []).append(f"{label} {core.vertex_slice.lo_atom}")
    return heard


def cores():
    hearing = senders_by_core() if "--with-senders" in sys.argv else {}
    for placement in View.iterate_placemements():
        vertex = placement.vertex.app_vertex
        if vertex is None:
            continue
        is_delay = isinstance(vertex, DelayExtensionVertex)
        yield {
            "population": vertex.source_vertex.label if is_delay else vertex.label,
            "isSynapse": isinstance(placement.vertex, PopulationSynapsesMachineVertexCommon),
            "hears": sorted(hearing.get((placement.x, placement.y, placement.p), [])),
            "delayStages": vertex.n_delay_stages if is_delay else 0,
            "first": placement.vertex.vertex_slice.lo_atom,
            "last": placement.vertex.vertex_slice.hi_atom,
            "x": placement.x,
            "y": placement.y,
            "p": placement.p,
            "sdramBytes": placement.vertex.sdram_required.get_total_sdram(0),
        }


def ring_shifts(populations):
    return {
        label: [int(shift) for shift in made._vertex.get_ring_buffer_shifts()]
        for label, made in populations.items()
        if isinstance(made._vertex, population_vertex.PopulationVertex)
    }


def main():
    sim.setup(timestep=network.get("timestep_ms", 0.1), time_scale_factor=network.get("time_scale_factor", 1))
    # Mapping ends where the generation of each core's data begins, which takes far longer.
    mapped_at = []
    generate = SpiNNaker._do_load if "--with-data" in sys.argv else lambda _: None
    SpiNNaker._do_load = lambda simulator: (mapped_at.append(time.process_time()), generate(simulator))
    start = time.process_time()
    populations = {given["label"]: population(given) for given in network["populations"]}
    for given in network["projections"]:
        project(given, populations)
    sim.run(0)
    end = time.process_time()
    shifts = ring_shifts(populations)
    # 7.4.1 overlooks the rates of Poisson sources, whose class is no longer the one that it tests for.
    population_vertex.AbstractMaxSpikes = SpikeSourcePoissonVertex
    SpikeSourcePoissonVertex.max_spikes_per_second = lambda source: source.max_rate
    return {
        "seconds": mapped_at[0] - start,
        "secondsWithData": end - start,
        "cores": list(cores()),
        "ringShifts": shifts,
        "ringShiftsWithRates": ring_shifts(populations),
        "tables": [table.number_of_entries for table in View.get_uncompressed().routing_tables],
    }


try:
    result = main()
except Exception as error:
    result = {"refused": f"{type(error).__name__}: {error}"}
Path(sys.argv[1]).write_text(json.dumps(result))
