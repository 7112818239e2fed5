"""The network and its mapping, as the toolchain has them. `packages/cli/src/pynn/arm/messages.ts` has the fields."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from spinn_utilities.config_holder import get_config_bool
from spynnaker._version import __version__
from spynnaker.pyNN.data import SpynnakerDataView as View
from spynnaker.pyNN.models.neuron import PopulationSynapsesMachineVertexCommon, PopulationVertex
from spynnaker.pyNN.models.utility_models.delays import DelayExtensionVertex

Message = dict[str, Any]


def describe(compressed: bool) -> Message:
    populations = list(View.iterate_populations())
    numbers = {population._vertex: number for number, population in enumerate(populations)}
    stages = {vertex.source_vertex: vertex for vertex in View.get_vertices_by_type(DelayExtensionVertex)}
    most_ticks = View.get_max_run_time_steps()
    return {
        "toolchain": __version__.rpartition("!")[2],
        "timestep_ms": View.get_simulation_time_step_ms(),
        "time_scale": View.get_time_scale_factor(),
        "drops_late_spikes": get_config_bool("Simulation", "drop_late_spikes"),
        "piece_ticks": None if most_ticks == sys.maxsize else most_ticks,
        "populations": [_population(each, stages.get(each._vertex)) for each in populations],
        "projections": [_projection(each, numbers) for each in View.iterate_projections()],
        "recorders": list(_recorders(populations)),
        "unkept": [f"{name} of {each.label}" for each in populations for name in _unkept(each._vertex)],
        "cores": list(_cores(numbers)),
        "tables": [_table(table, compressed) for table in View.get_uncompressed().routing_tables],
    }


def _population(population: Any, delays: Any) -> Message:
    vertex = population._vertex
    found = {
        "label": population.label,
        "size": population.size,
        "cell_type": type(population.celltype).__name__,
        "delay_stages": delays.n_delay_stages if delays else 0,
        "stage_ticks": delays.delay_per_stage if delays else 0,
    }
    if not isinstance(vertex, PopulationVertex):
        return found
    neuron = {
        "receptors": list(vertex.neuron_impl.get_synapse_targets()),
        "units": {name: vertex.get_units(name) or "" for name in vertex.get_recordable_variables()},
        "ring_ticks": vertex.splitter.max_support_delay(),
        "ring_shifts": vertex.get_ring_buffer_shifts(),
    }
    return {**found, "neuron": neuron}


def _projection(projection: Any, numbers: dict[Any, int]) -> Message:
    edge, synapses = projection._projection_edge, projection._synapse_information
    return {
        "label": projection.label,
        "pre": numbers[edge.pre_vertex],
        "post": numbers[edge.post_vertex],
        "receptor": 0 if synapses.synapse_type_from_dynamics else synapses.synapse_type,
    }


def _recorded_neurons(vertex: Any, variable: str) -> list[int] | None:
    """None for what is not a spike or a sample of each neuron, such as a core's packets, or rewiring."""
    if vertex.get_buffer_data_type(variable).name == "REWIRES":
        return None
    cores = vertex.splitter.machine_vertices_for_recording(variable)
    parts = [vertex.get_neurons_recording(variable, core.vertex_slice) for core in cores]
    return None if any(part is None for part in parts) else sorted(int(neuron) for part in parts for neuron in part)


def _unkept(vertex: Any) -> list[str]:
    return [name for name in vertex.get_recording_variables() if _recorded_neurons(vertex, name) is None]


def _recorders(populations: list[Any]) -> Iterator[Message]:
    for number, population in enumerate(populations):
        vertex = population._vertex
        for variable in vertex.get_recording_variables():
            if neurons := _recorded_neurons(vertex, variable):
                # A source records in every step, and gives that interval in us.
                step_ms = View.get_simulation_time_step_ms()
                is_source = not isinstance(vertex, PopulationVertex)
                interval = 1 if is_source else vertex.get_sampling_interval_ms(variable) / step_ms
                yield {
                    "population": number,
                    "variable": variable,
                    "neurons": np.array(neurons, np.uint32),
                    "interval_ticks": max(1, round(interval)),
                }


def _kind(core: Any) -> str:
    if isinstance(core.app_vertex, DelayExtensionVertex):
        return "delay"
    if isinstance(core, PopulationSynapsesMachineVertexCommon):
        return "synapse"
    return "neuron" if isinstance(core.app_vertex, PopulationVertex) else "source"


def _cores(numbers: dict[Any, int]) -> Iterator[Message]:
    """Those of the script's populations, so without the toolchain's own."""
    # Asked about a core that sends nothing, the toolchain makes an empty entry, on which its next run fails.
    routing = {keys.vertex: keys for keys in reversed(list(View.get_routing_infos()))}
    for placement in View.iterate_placemements():
        core, kind = placement.vertex, _kind(placement.vertex)
        owner = core.app_vertex.source_vertex if kind == "delay" else core.app_vertex
        if owner not in numbers or not hasattr(core, "get_binary_file_name"):
            continue
        keys = routing.get(core)
        sdram = core.sdram_required
        yield {
            "kind": kind,
            "population": numbers[owner],
            "first": core.vertex_slice.lo_atom,
            "last": core.vertex_slice.lo_atom + core.vertex_slice.n_atoms - 1,
            "x": placement.x,
            "y": placement.y,
            "p": placement.p,
            "key": keys.key if keys else None,
            "mask": keys.mask if keys else 0,
            "sdram_bytes": sdram.fixed,
            "sdram_bytes_per_tick": sdram.per_timestep,
        }


def _table(table: Any, compressed: bool) -> Message:
    """A table that was compressed on its chip is known only there."""
    entries = table.multicast_routing_entries
    if compressed:
        entries = View.get_transceiver().get_multicast_routes(table.x, table.y, View.get_app_id())
    return {
        "x": table.x,
        "y": table.y,
        "uncompressed": table.number_of_entries,
        "entries": [[entry.key, entry.mask, entry.spinnaker_route] for entry in entries],
    }
