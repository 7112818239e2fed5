import { countOf, FitError, InputError, listed, quoted, unknownName, type Warning } from "@vspin/base";
import type { NeuronPopulation } from "@vspin/network";
import type { MapOptions } from "../types.ts";
import { type Budget, delayBudget, memoryBudget, type Surroundings } from "./budgets.ts";
import { costliestOperation } from "./costliest.ts";
import { neuronsInTick } from "./cycles.ts";
import { delayStages } from "./delays.ts";
import { MOST_LOCAL_NEURONS_PER_CORE, soleLocalInput } from "./local.ts";
import { type Split, splitCores } from "./split.ts";
import type { Survey } from "./survey.ts";
import { wholeTile } from "./tiles.ts";
import { wordLayout } from "./word.ts";

/** The limit that users know, whichever toolchain they name; asking for it is not worth a warning. */
const USUAL_NEURONS_PER_CORE = 256;
const MOST_POISSON_SOURCES_PER_CORE = 500;
const MOST_WARNINGS = 8;

export interface Partition extends Surroundings {
  /** By population. */
  neuronsPerCore: number[];
  warnings: Warning[];
}

/**
 * Gives each population the most neurons per core that its limits and a core's budgets allow. Slicing one
 * population changes its ring, and so its senders' delay stages and their other targets' rows; hence the repeats.
 */
export function partition(survey: Survey, options: MapOptions): Partition {
  const { populations } = survey.network;
  const asked = askedLimits(survey, options);
  const limits = asked.map((limit, i) =>
    limit === Infinity ? survey.toolchain.maxNeuronsPerCore : Math.min(limit, mostPerCore(survey, i)),
  );
  const allowed = limits.map((limit, i) => wholeTile(survey, i, Math.min(limit, populations[i].size)));
  const reasons = new Map<number, string>();
  const timeScaleFactor = options.timeScaleFactor ?? survey.network.timeScaleFactor ?? 1;
  const neuronsPerCore = allowed.map((limit, index) => {
    const inTick = neuronsInTick(survey, index, timeScaleFactor);
    if (inTick >= limit || limit === 1) return limit;
    const { model } = populations[index] as NeuronPopulation;
    const costliest = costliestOperation(survey.demandOf(model), survey.hardware.costs);
    const reason = `a core can update only ${inTick} of its cells in a tick at time scale ${timeScaleFactor}`;
    reasons.set(index, costliest ? `${reason}, and ${costliest}` : reason);
    return wholeTile(survey, index, Math.max(1, inTick));
  });
  const first = splitCores(survey, limits, timeScaleFactor);
  while (
    shrink(survey, neuronsPerCore, first.splits, delayBudget, reasons) ||
    shrink(survey, neuronsPerCore, first.splits, memoryBudget, reasons)
  );
  const lowered = limits.map((limit, index) => (reasons.has(index) ? neuronsPerCore[index] : limit));
  const { splits, ...split } = reasons.size > 0 ? splitCores(survey, lowered, timeScaleFactor) : first;
  for (const [index, { feeds }] of splits.entries())
    if (feeds !== undefined) neuronsPerCore[index] = neuronsPerCore[feeds];

  const warnings = [
    ...split.warnings,
    ...cappedWarning(survey, asked),
    ...untiledNote(survey),
    ...shrunkWarnings(survey, allowed, neuronsPerCore, reasons),
  ];
  return { neuronsPerCore, ...surroundings(survey, neuronsPerCore, splits), warnings };
}

/** Sources have no synaptic word that would limit them. */
function mostPerCore(survey: Survey, index: number): number {
  const { network, toolchain } = survey;
  const { kind } = network.populations[index];
  if (soleLocalInput(survey, index).localInput && !toolchain.fixedWord) return MOST_LOCAL_NEURONS_PER_CORE;
  if (kind === "neuron") return toolchain.maxNeuronsPerCore;
  return kind === "poisson" ? MOST_POISSON_SOURCES_PER_CORE : Infinity;
}

function askedLimits(
  { network }: Survey,
  { neuronsPerCore, neuronsPerCoreOf = new Map() }: MapOptions,
): number[] {
  const labels = new Set(network.populations.map(({ label }) => label));
  for (const label of neuronsPerCoreOf.keys()) {
    if (!labels.has(label))
      throw new InputError("neurons per core", unknownName("population", label, labels));
  }
  for (const limit of [neuronsPerCore ?? 1, ...neuronsPerCoreOf.values()]) {
    if (Number.isInteger(limit) && limit >= 1) continue;
    throw new InputError("neurons per core", `${limit} is not a whole number of at least 1.`);
  }
  return network.populations.map((population) => {
    const limits = [neuronsPerCore, population.neuronsPerCore, neuronsPerCoreOf.get(population.label)];
    return Math.min(...limits.map((limit) => limit ?? Infinity));
  });
}

function surroundings(survey: Survey, neuronsPerCore: number[], splits: Split[]): Surroundings {
  const ringTicks = neuronsPerCore.map((neurons, index) => 2 ** wordLayout(survey, index, neurons).delayBits);
  return {
    ringTicks,
    splits,
    delayStages: ringTicks.map((_, index) => delayStages(survey, index, ringTicks).delayStages),
  };
}

/** Lowers `neuronsPerCore` wherever the budget is passed, and tells whether it had to. */
function shrink(
  survey: Survey,
  neuronsPerCore: number[],
  splits: Split[],
  budget: Budget,
  reasons: Map<number, string>,
): boolean {
  const around = surroundings(survey, neuronsPerCore, splits);
  let shrunk = false;
  neuronsPerCore.forEach((neurons, index) => {
    const excessWith = (count: number) => budget(survey, index, wholeTile(survey, index, count), around);
    const excess = excessWith(neurons);
    if (!excess) return;
    const atLeast = excessWith(1);
    if (atLeast) {
      const label = quoted(survey.network.populations[index].label);
      throw new FitError(
        `Population ${label} does not fit even at one neuron per core: ${atLeast.problem}. ${atLeast.cure}`,
      );
    }
    neuronsPerCore[index] = wholeTile(
      survey,
      index,
      largestFitting(neurons, (count) => !excessWith(count)),
    );
    reasons.set(index, `with ${neurons}, ${excess.problem}`);
    shrunk = true;
  });
  return shrunk;
}

/** By bisection, given that 1 fits and `tooMany` does not. */
function largestFitting(tooMany: number, fits: (count: number) => boolean): number {
  let [low, high] = [1, tooMany];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

function cappedWarning(survey: Survey, asked: number[]): Warning[] {
  const { network, toolchain } = survey;
  const capped = network.populations.filter(
    ({ size }, index) =>
      asked[index] < Infinity &&
      Math.min(size, asked[index]) > Math.max(USUAL_NEURONS_PER_CORE, mostPerCore(survey, index)),
  );
  if (capped.length === 0) return [];
  const labels = listed(capped.map(({ label }) => quoted(label)));
  const message =
    `A core holds at most ${toolchain.maxNeuronsPerCore} neurons or ${MOST_POISSON_SOURCES_PER_CORE} Poisson sources, ` +
    `fewer than the limit given for ${labels}.`;
  return [{ code: "neurons_per_core_capped", message }];
}

function untiledNote({ network, tiles }: Survey): Warning[] {
  const labels = network.populations.flatMap(({ label, tile }, index) =>
    tile && !tiles[index] ? quoted(label) : [],
  );
  if (labels.length === 0) return [];
  const message =
    `Beside learning, the cores of ${listed(labels)} hold as many neurons as their tiles would, but in the order ` +
    "of their indices. That changes no spike, but a board's cores would have other loads.";
  return [{ code: "tiles_not_kept", message, note: true }];
}

function shrunkWarnings(
  { network }: Survey,
  allowed: number[],
  used: number[],
  reasons: Map<number, string>,
): Warning[] {
  const label = (index: number) => quoted(network.populations[index].label);
  const shrunk = [...reasons.keys()].sort((a, b) => a - b);
  const messages = shrunk
    .slice(0, MOST_WARNINGS)
    .map(
      (i) =>
        `${label(i)} gets ${countOf(used[i], "neuron")} per core instead of ${allowed[i]}: ${reasons.get(i)}.`,
    );
  const rest = shrunk.slice(MOST_WARNINGS).map((index) => `${label(index)} (${used[index]})`);
  if (rest.length > 0) messages.push(`Fewer neurons per core are also needed for ${listed(rest)}.`);
  return messages.map((message) => ({ code: "fewer_neurons_per_core", message, note: true }));
}
