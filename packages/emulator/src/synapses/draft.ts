import type { Wiring } from "@vspin/network";
import type { Arena } from "@vspin/runtime";
import type { ThreadContext } from "../context.ts";
import { loadLoops } from "../loops.ts";

/** See `loops/quantise.ts`. */
interface Loops {
  roundingBytes(): number;
  setWeightRules(
    rules: number,
    scale: number,
    exact: boolean,
    throughFixedPoint: boolean,
    tiesUp: boolean,
  ): void;
  setDelayRules(rules: number, timestepMs: number, shortest: number, longest: number, floors: boolean): void;
  scaled(rules: number, weight: number): number;
  roundWeights(rules: number, weights: number, into: number, count: number, noted: boolean): void;
  roundDelays(rules: number, delays: number, into: number, count: number, noted: boolean): void;
}

const FIRST_CAPACITY = 1024;

/** The synapses onto one neuron, as drawn and as stored. All of a thread's projections take turns with it. */
export class Draft {
  readonly loops: Loops;
  readonly arena: Arena;
  /** In ticks and in stored units. Each draw may replace these arrays, and the wiring's. */
  ticks = new Int32Array(0);
  stored = new Float64Array(0);
  /** The address of each array. */
  at = { sources: 0, weights: 0, delays: 0, ticks: 0, stored: 0 };
  private drawn!: Pick<Wiring, "sources" | "weights" | "delays">;
  private capacity = 0;

  constructor(context: ThreadContext) {
    this.arena = context.arena;
    this.loops = loadLoops<Loops>("quantise", context);
    this.reserve(FIRST_CAPACITY);
  }

  /** Has the wiring draw straight into the arena. */
  draw(wiring: Wiring, target: number): number {
    // Views are emptied when the arena grows.
    if (this.ticks.length === 0) this.view();
    if (wiring.sources !== this.drawn.sources) Object.assign(wiring, this.drawn);
    const count = wiring.draw(target, true);
    if (count <= this.capacity) return count;
    this.reserve(2 * count);
    return this.draw(wiring, target);
  }

  private reserve(capacity: number): void {
    const room = (bytes: number): number => this.arena.allocate(bytes * capacity);
    this.capacity = capacity;
    this.at = { sources: room(4), weights: room(8), delays: room(8), ticks: room(4), stored: room(8) };
    this.view();
  }

  private view(): void {
    const { at, capacity } = this;
    const buffer = this.arena.memory.buffer as ArrayBuffer;
    this.ticks = new Int32Array(buffer, at.ticks, capacity);
    this.stored = new Float64Array(buffer, at.stored, capacity);
    this.drawn = {
      sources: new Uint32Array(buffer, at.sources, capacity),
      weights: new Float64Array(buffer, at.weights, capacity),
      delays: new Float64Array(buffer, at.delays, capacity),
    };
  }
}
