import { listed } from "@vspin/base";
import type { CycleBreakdown } from "@vspin/emulator";
import { LINK_NAMES } from "@vspin/machine";
import {
  CORE_KINDS,
  costliestOperationOf,
  type Mapping,
  type PlacedCore,
  synapseCoresAt,
} from "@vspin/mapper";
import { Inflows } from "./inflow.ts";
import { adviseSlicing, type SlicingAdvice } from "./slicing.ts";
import { type LoadAmong, synapseCoreLoads } from "./synapse-cores.ts";
import type { Cause, ChipCause, CoreCause, CoreLoad, Peaks, SlippageEstimate } from "./types.ts";

/** Keeps a load that is whole but for rounding from asking for one more. */
const ROUNDING = 1e-9;

const WORDING: Record<Cause["cause"], { part: string; reason: string; otherCure?: string }> = {
  neuron_updates: { part: "core", reason: "updating the neurons" },
  incoming_spikes: { part: "core", reason: "receiving spikes and fetching their rows" },
  synaptic_events: { part: "core", reason: "adding up synaptic events" },
  source_cores: { part: "source core", reason: "generating and sending spikes" },
  delay_cores: { part: "delay core", reason: "holding spikes and sending them again" },
  sdram: {
    part: "chip",
    reason: "reading synaptic rows from the SDRAM that its cores share",
    otherCure: "spreading the populations there over more chips, with fixed placements",
  },
  routers: { part: "router", reason: "routing packets", otherCure: "--placer traffic" },
  links: { part: "link", reason: "carrying packets", otherCure: "--placer traffic" },
};

const LATENESS_DOUBLES = "A real delay core also doubles the lateness of any spike that reaches it late.";

type Overload = Cause["worst"] & { cause: Cause["cause"]; population?: number; servesRows?: boolean };

export function tickSeconds({ network }: Mapping, timeScaleFactor: number): number {
  return (network.timestepMs * timeScaleFactor) / 1000;
}

export function describeCore(
  { network, machine }: Mapping,
  core: PlacedCore,
): Omit<CoreLoad, `${string}_load`> {
  const { kind, first, last, p } = core;
  const { x, y } = machine.chips[core.chip];
  return { population: network.populations[core.population].label, kind, first, last, x, y, p };
}

/** What the worst loads mean: the factor that is needed, and one summary for each cause of overload. */
export function diagnose(mapping: Mapping, peaks: Peaks, factor: number): Omit<SlippageEstimate, "cores"> {
  const parts = [...coreLoads(mapping, peaks), ...chipLoads(mapping, peaks)];
  const overloads = parts.filter(({ load }) => load > 1).sort((a, b) => b.load - a.load);
  const slicing = new Map(adviseSlicing(mapping, peaks).map((advice) => [advice.population, advice]));
  const dealt = synapseCoreLoads(mapping, peaks, new Inflows(mapping));
  const worst = parts.reduce((most, { load }) => Math.max(most, load), 0);
  const needed = factorFor(mapping, parts, dealt, factor);
  const causes = [...new Set(overloads.map(({ cause }) => cause))].map((cause): Cause => {
    const alike = overloads.filter((overload) => overload.cause === cause);
    const { x, y, p, link, load, population } = alike[0];
    const summary = {
      cause,
      count: alike.length,
      worst: { x, y, p, link, load },
      needed_time_scale_factor: Math.min(needed, factorFor(mapping, alike, dealt, factor)),
      populations: byPopulation(mapping, alike, slicing),
    };
    const quirk = cause === "delay_cores" && mapping.toolchain.colourBits > 0 ? ` ${LATENESS_DOUBLES}` : "";
    const costliest =
      cause === "neuron_updates" && population !== undefined && costliestOperationOf(mapping, population);
    const cost = costliest ? ` In ${summary.populations[0].population}, ${costliest}.` : "";
    const message = `${problemOf(summary)}${cost} ${cureOf(summary, factor, needed)}${quirk}`;
    return { ...summary, message };
  });
  return {
    time_scale_factor: factor,
    needed_time_scale_factor: needed,
    overrun_cores: peaks.cores.filter(({ load }) => load > 1).length,
    tick_us: mapping.network.timestepMs * 1000 * factor,
    worst_load: worst,
    causes,
  };
}

/** Whether nothing is late at the factor in use. That may be a fraction, so the needed whole one cannot tell. */
export function keepsUp({ worst_load }: Pick<SlippageEstimate, "worst_load">): boolean {
  return worst_load <= 1;
}

/**
 * The smallest factor at which these parts keep up. Where the toolchain chooses the synapse cores it gives a slower
 * board fewer, so there each factor is tried in turn.
 */
function factorFor(
  mapping: Mapping,
  parts: Overload[],
  dealt: Map<number, LoadAmong>,
  factor: number,
): number {
  const isChosen = ({ servesRows, population = -1 }: Overload) =>
    servesRows && mapping.populations[population].synapseDemand !== undefined;
  const chosen = [...new Set(parts.filter(isChosen).map(({ population }) => population as number))];
  const worst = (some: Overload[]) => some.reduce((most, { load }) => Math.max(most, load), 0);
  const least = worst(parts) > 1 ? Math.floor(factor) + 1 : 1;
  let needed = Math.max(least, neededFactor(worst(parts.filter((part) => !isChosen(part))), factor));
  const fits = (population: number) =>
    (dealt.get(population)?.(synapseCoresAt(mapping, population, needed) ?? 1) ?? 0) * factor <=
    needed + ROUNDING;
  while (!chosen.every(fits)) needed++;
  return needed;
}

/** Always whole, as `--time-scale` must be, although a network file may give a fractional `factor`. */
function neededFactor(load: number, factor: number): number {
  return Math.max(load > 1 ? Math.floor(factor) + 1 : 1, Math.ceil(load * factor - ROUNDING));
}

function coreLoads({ cores, machine }: Mapping, peaks: Peaks): Overload[] {
  return cores.map(({ kind, population, chip, p }, index) => {
    const { load, cycles } = peaks.cores[index];
    const { x, y } = machine.chips[chip];
    return {
      cause: causeOf(kind, cycles),
      population,
      x,
      y,
      p,
      load,
      servesRows: CORE_KINDS[kind].servesRows,
    };
  });
}

/** Whatever took most of the worst tick. */
function causeOf(kind: PlacedCore["kind"], { update, packets, rows, words }: CycleBreakdown): CoreCause {
  if (kind === "source" || kind === "delay") return `${kind}_cores`;
  if (kind === "neuron" && update >= Math.max(packets + rows, words)) return "neuron_updates";
  return packets + rows >= words ? "incoming_spikes" : "synaptic_events";
}

function chipLoads({ machine }: Mapping, peaks: Peaks): Overload[] {
  return peaks.chips.flatMap(({ sdram, router, links }, index) => {
    const { x, y } = machine.chips[index];
    const part = (cause: ChipCause, load: number, link?: number) => ({ cause, x, y, link, load });
    const all = [
      part("sdram", sdram),
      part("routers", router),
      ...links.map((load, link) => part("links", load, link)),
    ];
    return all.filter(({ load }) => load > 0);
  });
}

function byPopulation(mapping: Mapping, overloads: Overload[], slicing: Map<number, SlicingAdvice>) {
  const found = new Map<number, Cause["populations"][number]>();
  for (const { population, load } of overloads) {
    if (population === undefined) continue;
    const advice = slicing.get(mapping.populations[population].feeds ?? population);
    const entry = found.get(population) ?? {
      population: mapping.network.populations[population].label,
      cores: 0,
      worst_load: load,
      neurons_per_core: advice?.neuronsPerCore ?? null,
      ...(advice?.synapseCores && advice.population === population && { synapse_cores: advice.synapseCores }),
    };
    entry.cores++;
    found.set(population, entry);
  }
  return [...found.values()];
}

function problemOf({ cause, count, worst, populations }: Omit<Cause, "message">): string {
  const { part, reason } = WORDING[cause];
  const owners =
    populations.length > 0 ? ` of ${listed(populations.map(({ population }) => population))}` : "";
  const where = [worst.x, worst.y, worst.p ?? LINK_NAMES[worst.link ?? -1]].filter(
    (field) => field !== undefined,
  );
  const need = `needs ${Math.max(101, Math.round(100 * worst.load))}% of a tick`;
  return count === 1
    ? `The ${part}${owners} at (${where}) cannot keep up: it ${need}, most of it for ${reason}.`
    : `${count} ${part}s${owners} cannot keep up, mostly with ${reason}; the worst, at (${where}), ${need}.`;
}

function cureOf(summary: Omit<Cause, "message">, factor: number, needed: number): string {
  const { cause, populations, needed_time_scale_factor: own } = summary;
  const slower =
    own < needed ? `Use --time-scale ${own} (${needed} for every cause)` : `Use --time-scale ${own}`;
  const { otherCure } = WORDING[cause];
  if (otherCure) return `${slower}, or try ${otherCure}.`;
  const hopeless = populations.filter(({ neurons_per_core }) => neurons_per_core === null);
  if (hopeless.length > 0) {
    const labels = listed(hopeless.map(({ population }) => population));
    return `${slower}. At time scale ${factor} even one neuron per core is too many for ${labels}.`;
  }
  const limits = populations.map(
    ({ population, neurons_per_core, synapse_cores }) =>
      `${neurons_per_core}${synapse_cores ? ` with synapse_cores: ${synapse_cores}` : ""} for ${population}`,
  );
  const change = populations.some(({ synapse_cores }) => synapse_cores)
    ? "more cores. Neurons"
    : "fewer neurons";
  return `${slower}, or stay at ${factor} with ${change} per core: about ${listed(limits)}. "run --fit-real-time" checks that.`;
}
