import { roundHalfEven } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import { delayTicks } from "@vspin/network";
import type { ProjectionRecord } from "../types.ts";
import { FULL_ENTRY } from "./ring.ts";

const ONE = 2 ** 15;
const NOTABLE_MOVE = 0.05;
/** A delay within this share of a step of the grid is on it. */
const ON_GRID = 1e-6;

/** Turns one projection's weights and delays into what the board stores, and notes what that changed. */
export class Quantiser {
  /** Stored units per unit of weight. */
  readonly scale: number;
  readonly ringShift: number;
  readonly weightGain: number;
  readonly record: ProjectionRecord = {
    synapses: 0,
    zeroedWeights: 0,
    movedWeights: 0,
    worstWeight: null,
    roundedDelays: 0,
    clampedDelays: 0,
    worstDelay: null,
  };
  private readonly exact: boolean;
  private readonly throughFixedPoint: boolean;
  private readonly timestepMs: number;
  private readonly shortest: number;
  private readonly longest: number;
  private worstDelayMove: number;

  constructor(mapping: Mapping, projection: number, exact: boolean) {
    const { post, receptor, plasticity } = mapping.network.projections[projection];
    const target = mapping.network.populations[post];
    const plan = mapping.projections[projection];
    this.ringShift = mapping.populations[post].ringShifts[receptor];
    this.weightGain = target.kind === "neuron" ? target.model.weightGain : 1;
    this.scale = this.weightGain * 2 ** (15 - this.ringShift);
    // A short-term rule keeps its weights as they are, and rounds what it delivers.
    this.exact =
      exact ||
      (plasticity !== undefined && plasticity.programs[mapping.toolchain.version].weight === undefined);
    this.throughFixedPoint = plan.builtOnMachine && !this.exact;
    this.timestepMs = mapping.network.timestepMs;
    this.shortest = plan.minDelayTicks;
    this.longest = plan.maxDelayTicks;
    this.worstDelayMove = ON_GRID * this.timestepMs;
  }

  /** In stored units, before the last rounding. */
  scaled(weight: number): number {
    const size = Math.abs(weight);
    return (this.throughFixedPoint ? roundHalfEven(size * ONE) / ONE : size) * this.scale;
  }

  stored(weight: number): number {
    const scaled = this.scaled(weight);
    return this.exact ? scaled : Math.min(FULL_ENTRY, roundHalfEven(scaled));
  }

  ticks(delayMs: number): number {
    return Math.min(this.longest, Math.max(this.shortest, delayTicks(delayMs, this.timestepMs)));
  }

  note(weight: number, stored: number, delayMs: number, ticks: number): void {
    const { record } = this;
    record.synapses++;
    const wanted = Math.abs(weight) * this.scale;
    if (Math.abs(stored - wanted) > NOTABLE_MOVE * wanted)
      this.noteWeight(Math.abs(weight), stored / this.scale);

    const move = Math.abs(ticks * this.timestepMs - delayMs);
    if (move <= ON_GRID * this.timestepMs) return;
    if (move > this.timestepMs / 2 && ticks !== delayTicks(delayMs, this.timestepMs)) record.clampedDelays++;
    else record.roundedDelays++;
    if (move >= this.worstDelayMove) {
      this.worstDelayMove = move;
      record.worstDelay = worseDelay(record.worstDelay, {
        requested: delayMs,
        stored: ticks * this.timestepMs,
      });
    }
  }

  private noteWeight(requested: number, stored: number): void {
    const { record } = this;
    if (stored === 0) record.zeroedWeights++;
    else record.movedWeights++;
    record.worstWeight = worseWeight(record.worstWeight, { requested, stored });
  }
}

type Change = ProjectionRecord["worstWeight"];

/** Ties go to the larger request, so that the answer does not depend on the order of building. */
function worse(a: Change, b: Change, move: (change: NonNullable<Change>) => number): Change {
  if (!a || !b) return a ?? b;
  return (move(a) - move(b) || a.requested - b.requested) >= 0 ? a : b;
}

function worseWeight(a: Change, b: Change): Change {
  return worse(a, b, ({ requested, stored }) => Math.abs(stored - requested) / requested);
}

function worseDelay(a: Change, b: Change): Change {
  return worse(a, b, ({ requested, stored }) => Math.abs(stored - requested));
}

export function mergeProjectionRecords(a: ProjectionRecord, b: ProjectionRecord): ProjectionRecord {
  return {
    synapses: a.synapses + b.synapses,
    zeroedWeights: a.zeroedWeights + b.zeroedWeights,
    movedWeights: a.movedWeights + b.movedWeights,
    worstWeight: worseWeight(a.worstWeight, b.worstWeight),
    roundedDelays: a.roundedDelays + b.roundedDelays,
    clampedDelays: a.clampedDelays + b.clampedDelays,
    worstDelay: worseDelay(a.worstDelay, b.worstDelay),
  };
}
