import type { Mapping } from "@vspin/mapper";
import type { ProjectionRecord } from "../types.ts";
import { FULL_ENTRY } from "./ring.ts";

const ONE = 2 ** 15;
const NOTABLE_MOVE = 0.05;
/** A delay within this share of a step of the grid is on it. */
const ON_GRID = 1e-6;
/** Doubles of this size are whole numbers, so adding and removing it rounds to nearest, ties to even, without a branch. */
const WHOLE = 1.5 * 2 ** 52;

/**
 * Turns one projection's weights and delays into what the board stores, and notes what that changed.
 * It works on a target's synapses at a time, in loops that are the inner loops of building.
 */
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
  /** What `setDelays` and `setWeights` made, in ticks and stored units. Each call may replace its array. */
  ticks = new Int32Array(0);
  stored = new Float64Array(0);
  private readonly exact: boolean;
  private readonly throughFixedPoint: boolean;
  private readonly timestepMs: number;
  private readonly shortest: number;
  private readonly longest: number;
  private worstDelayMove = 0;

  constructor(mapping: Mapping, projection: number, exact: boolean) {
    const { post, receptor, plasticity } = mapping.network.projections[projection];
    const target = mapping.network.populations[post];
    const plan = mapping.projections[projection];
    this.ringShift = mapping.populations[post].ringShifts[receptor];
    this.weightGain = target.kind === "neuron" ? target.model.weightGain : 1;
    this.scale = this.weightGain * 2 ** (15 - this.ringShift);
    // A short-term rule keeps its weights as they are, and rounds what it delivers.
    const shortTerm =
      plasticity !== undefined && plasticity.programs[mapping.toolchain.version].weight === undefined;
    this.exact = exact || shortTerm;
    this.throughFixedPoint = plan.builtOnMachine && !this.exact;
    this.timestepMs = mapping.network.timestepMs;
    this.shortest = plan.minDelayTicks;
    this.longest = plan.maxDelayTicks;
  }

  /** In stored units, before the last rounding. */
  scaled(weight: number): number {
    const size = Math.abs(weight);
    return (this.throughFixedPoint ? (size * ONE + WHOLE - WHOLE) / ONE : size) * this.scale;
  }

  setWeights(weights: Float64Array, count: number): void {
    if (this.stored.length < count) this.stored = new Float64Array(weights.length);
    const { stored, exact } = this;
    for (let i = 0; i < count; i++) {
      const scaled = this.scaled(weights[i]);
      stored[i] = exact ? scaled : scaled < FULL_ENTRY ? scaled + WHOLE - WHOLE : FULL_ENTRY;
    }
  }

  setDelays(delaysMs: Float64Array, count: number): void {
    if (this.ticks.length < count) this.ticks = new Int32Array(delaysMs.length);
    const { ticks, shortest, longest } = this;
    const perMs = 1 / this.timestepMs;
    for (let i = 0; i < count; i++) {
      const nearest = delaysMs[i] * perMs + WHOLE - WHOLE;
      ticks[i] = nearest > longest ? longest : Math.max(shortest, nearest | 0);
    }
  }

  /** Adds the synapses last set to the record. */
  note(weights: Float64Array, delaysMs: Float64Array, count: number): void {
    const { record, stored, ticks, scale, timestepMs } = this;
    const onGrid = ON_GRID * timestepMs;
    let offGrid = 0;
    let worstMove = this.worstDelayMove;
    for (let i = 0; i < count; i++) {
      const wanted = Math.abs(weights[i]) * scale;
      if (Math.abs(stored[i] - wanted) > NOTABLE_MOVE * wanted)
        this.noteWeight(Math.abs(weights[i]), stored[i] / scale);
      const move = Math.abs(ticks[i] * timestepMs - delaysMs[i]);
      if (move <= onGrid) continue;
      const clamped = move > timestepMs / 2 + onGrid && (ticks[i] > 1 || delaysMs[i] > timestepMs);
      if (clamped) record.clampedDelays++;
      else offGrid++;
      if (move >= worstMove) {
        worstMove = move;
        record.worstDelay = worseDelay(record.worstDelay, {
          requested: delaysMs[i],
          stored: ticks[i] * timestepMs,
        });
      }
    }
    this.worstDelayMove = worstMove;
    record.roundedDelays += offGrid;
    record.synapses += count;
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
