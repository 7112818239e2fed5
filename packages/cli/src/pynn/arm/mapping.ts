import { LINKS_PER_CHIP, type Machine, type RoutingEntry, toolchainOf } from "@vspin/machine";
import type { Mapping, PlacedCore, PopulationPlan } from "@vspin/mapper";
import { msOf, type Step } from "@vspin/network";
import { type Outline, outlineNetwork } from "@vspin/simulator";
import type { ToolchainMapping } from "./messages.ts";

const KIND_ORDER: PlacedCore["kind"][] = ["neuron", "source", "delay", "synapse"];
const ROUTE_BITS = 32;

/** In the order of a `Mapping`'s cores. */
export function orderedCores({ cores }: ToolchainMapping): ToolchainMapping["cores"] {
  const rank = ({ kind }: Pick<PlacedCore, "kind">) => KIND_ORDER.indexOf(kind);
  return cores.toSorted((a, b) => a.population - b.population || rank(a) - rank(b) || a.first - b.first);
}

/** What only the run can tell of a mapping. */
interface Outcome {
  /** Ticks of each stretch between two pauses, by segment. */
  stretches: number[][];
  ratesHz: number[];
}

/** A toolchain gives two projections the same label, and an export needs a name for each. */
function distinctLabels<Labelled extends { label: string }>(all: Labelled[]): Labelled[] {
  const taken = new Set<string>();
  return all.map((one) => {
    let label = one.label;
    for (let uses = 2; taken.has(label); uses++) label = `${one.label} (${uses})`;
    taken.add(label);
    return { ...one, label };
  });
}

function outlineOf(given: ToolchainMapping, { stretches, ratesHz }: Outcome): Outline {
  const steps = stretches.flatMap((segment, index): Step[] => [
    ...(index > 0 ? [{ op: "reset" } as const] : []),
    ...segment.map((ticks) => ({ op: "run", ms: msOf(ticks, given.timestep_ms) }) as const),
  ]);
  return {
    timestepMs: given.timestep_ms,
    dropLateSpikes: given.drops_late_spikes,
    populations: distinctLabels(given.populations).map(({ label, size, cell_type, neuron }, index) => ({
      label,
      size,
      cellType: cell_type,
      rateHz: ratesHz[index],
      neuron: neuron && { receptors: neuron.receptors, units: neuron.units },
    })),
    projections: distinctLabels(given.projections),
    recorders: given.recorders.map(({ population, variable, neurons, interval_ticks }) => ({
      population,
      variable,
      neurons: neurons.length < given.populations[population].size ? neurons : undefined,
      intervalTicks: interval_ticks,
    })),
    steps: steps as Outline["steps"],
  };
}

function plansOf({ populations, cores }: ToolchainMapping): PopulationPlan[] {
  const bits = (count: number) => Math.ceil(Math.log2(Math.max(1, count)));
  const widest = populations.map(() => 0);
  for (const { population, first, last } of cores)
    widest[population] = Math.max(widest[population], last - first + 1);
  return populations.map(({ neuron, delay_stages, stage_ticks }, index) => ({
    neuronsPerCore: widest[index],
    neuronBits: neuron ? bits(widest[index]) : 0,
    typeBits: bits(neuron?.receptors.length ?? 0),
    delayBits: bits(neuron?.ring_ticks ?? 0),
    ringShifts: neuron?.ring_shifts ?? [],
    delayStages: delay_stages,
    stageTicks: stage_ticks,
  }));
}

function entryOf([key, mask, route]: [number, number, number]): RoutingEntry {
  const ids = Array.from({ length: ROUTE_BITS - LINKS_PER_CHIP }, (_, p) => p);
  const cores = ids.filter((p) => (route >>> (LINKS_PER_CHIP + p)) & 1);
  return { key, mask, links: route % 2 ** LINKS_PER_CHIP, cores };
}

export function placeKey(...coordinates: number[]): string {
  return coordinates.join();
}

/** The toolchain's mapping in our form. What vspin's own mapper would have estimated is NaN or 0. */
export function mappingOf(given: ToolchainMapping, machine: Machine, outcome: Outcome): Mapping {
  const chipAt = new Map(machine.chips.map(({ x, y }, index) => [placeKey(x, y), index]));
  const tableAt = new Map(given.tables.map((table) => [placeKey(table.x, table.y), table]));
  const tables = machine.chips.map(({ x, y }) => tableAt.get(placeKey(x, y)));
  const stretches = outcome.stretches.flat();
  const longest = stretches.reduce((most, ticks) => Math.max(most, ticks), 0);
  return {
    network: outlineNetwork(outlineOf(given, outcome)),
    machine,
    toolchain: toolchainOf(7),
    placer: "pacman",
    populations: plansOf(given),
    projections: given.projections.map(() => ({
      expectedSynapses: 0,
      minDelayTicks: 0,
      maxDelayTicks: 0,
      directRowWords: 0,
      delayedRowWords: 0,
      builtOnMachine: false,
    })),
    cores: orderedCores(given).map(({ x, y, sdram_bytes, sdram_bytes_per_tick, ...core }) => ({
      ...core,
      chip: chipAt.get(placeKey(x, y)) ?? -1,
      dtcmBytes: Number.NaN,
      sdramBytes: Math.ceil(sdram_bytes + sdram_bytes_per_tick * longest),
      tickCycles: Number.NaN,
    })),
    tables: tables.map((table) => table?.entries.map(entryOf) ?? []),
    uncompressedEntries: tables.map((table) => table?.uncompressed ?? 0),
    recording: { pieceTicks: given.piece_ticks, pieces: stretches.length },
    warnings: [],
  };
}
