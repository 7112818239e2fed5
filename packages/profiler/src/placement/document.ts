import { apart, sum } from "@vspin/base";
import type { BoardRecord } from "@vspin/emulator";
import { CORE_KINDS, expectedRates, expectedTraffic, type Mapping, type PlacedCore } from "@vspin/mapper";
import { msOf } from "@vspin/network";
import { measuredTraffic } from "./measured.ts";
import { profilePlacement } from "./profile.ts";
import type { MapDocument, Placement, PopulationSummary } from "./types.ts";

/** The warnings are those of the network, the machine and the mapping. */
export function mapDocument(
  mapping: Mapping,
  record?: BoardRecord,
  expected = expectedTraffic(mapping),
): MapDocument {
  const { network, machine, cores, recording } = mapping;
  const chips = new Set(cores.map(({ chip }) => chip));
  const count = (kind: PlacedCore["kind"]) => cores.filter((core) => core.kind === kind).length;
  const synapses =
    record?.projections.map((built) => built.synapses) ??
    mapping.projections.map((plan) => plan.expectedSynapses);
  return {
    machine: {
      name: machine.name,
      boards: machine.boards,
      chips: machine.chips.length,
      application_cores: sum(machine.chips.map(({ applicationCores }) => applicationCores.length)),
    },
    toolchain: mapping.toolchain.version,
    placer: mapping.placer,
    neurons: sum(network.populations.map(({ kind, size }) => (kind === "neuron" ? size : 0))),
    synapses: Math.round(sum(synapses)),
    boards: new Set([...chips].map((chip) => machine.chips[chip].ethernet)).size,
    chips: chips.size,
    cores: {
      neuron: count("neuron"),
      source: count("source"),
      delay: count("delay"),
      synapse: count("synapse"),
      total: cores.length,
    },
    max_routing_entries: mapping.tables.reduce((most, table) => Math.max(most, table.length), 0),
    recording: {
      piece_ms: recording.pieceTicks && msOf(recording.pieceTicks, network.timestepMs),
      pieces: recording.pieces,
    },
    populations: populationSummaries(mapping, record),
    ...profilePlacement(mapping, expected, record),
    ...apart([...network.warnings, ...machine.warnings, ...mapping.warnings]),
    placements: cores.map((core) => placementOf(mapping, core)),
  };
}

function populationSummaries(mapping: Mapping, record?: BoardRecord): PopulationSummary[] {
  const rates = expectedRates(mapping.network);
  const measured = measuredTraffic(mapping, record);
  const summaries = mapping.network.populations.map((population, index): PopulationSummary => {
    const plan = mapping.populations[index];
    const receptors = population.kind === "neuron" ? population.model.receptors : [];
    return {
      label: population.label,
      size: population.size,
      neurons_per_core: plan.neuronsPerCore,
      ...(plan.tile && { tile: plan.tile }),
      cores: 0,
      synapse_cores: 0,
      delay_cores: 0,
      delay_stages: plan.delayStages,
      ring_ticks: population.kind === "neuron" ? 2 ** plan.delayBits : 0,
      ring_shifts: Object.fromEntries(receptors.map((name, receptor) => [name, plan.ringShifts[receptor]])),
      dtcm_bytes: 0,
      sdram_bytes: 0,
      expected_rate_hz: rates[index],
      ...(measured && { measured_rate_hz: measured.ratesHz[index] }),
    };
  });
  for (const core of mapping.cores) {
    const summary = summaries[core.population];
    const { repeatsSpikes, servesRows } = CORE_KINDS[core.kind];
    summary[repeatsSpikes ? "delay_cores" : servesRows ? "synapse_cores" : "cores"]++;
    summary.dtcm_bytes = Math.max(summary.dtcm_bytes, core.dtcmBytes);
    summary.sdram_bytes = Math.max(summary.sdram_bytes, core.sdramBytes);
  }
  return summaries;
}

function placementOf({ network, machine }: Mapping, core: PlacedCore): Placement {
  const { kind, first, last, p, key, mask } = core;
  const { x, y } = machine.chips[core.chip];
  const population = network.populations[core.population].label;
  return {
    population,
    kind,
    first,
    last,
    x,
    y,
    p,
    dtcm_bytes: core.dtcmBytes,
    sdram_bytes: core.sdramBytes,
    key,
    mask,
  };
}
