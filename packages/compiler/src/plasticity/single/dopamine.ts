import { roundHalfEven } from "@vspin/base";
import { BOARD_TRACE_BITS, type Expression, type Modulation, type PlasticityModel } from "@vspin/cells";
import { LARGEST_WEIGHT, type RulePlan, storedUnit } from "../formats.ts";
import { DIALECTS, decayTable, type Table } from "../tables.ts";

/** A dose or a level of dopamine is counted in these steps. */
export const DOPAMINE_STEPS = 2 ** BOARD_TRACE_BITS;
const ACCUM_STEPS = 2 ** 15;
/** The ticks that one entry of each table serves. */
const STRIDES = { eligibility: 16, dopamine: 4 };
const MOST_READY_ENTRIES = 2 ** 16;

/** The decay of the eligibility trace and of the dopamine. `bits` is null where nothing is rounded. */
export function dopamineTables({ tauC, tauD }: Modulation, timestepMs: number, bits: number | null): Table[] {
  return [
    decayTable(timestepMs / tauC, STRIDES.eligibility, bits, DIALECTS[7]),
    decayTable(timestepMs / tauD, STRIDES.dopamine, bits, DIALECTS[7]),
  ];
}

class Decay {
  private readonly table: Table;
  private readonly ready: Float64Array;

  constructor(table: Table) {
    this.table = table;
    const length = Math.min(Math.ceil(table.end), MOST_READY_ENTRIES);
    this.ready = Float64Array.from({ length }, (_, ticks) => table.at(ticks));
  }

  /** As on the board, a negative time counts as a huge one. */
  after(ticks: number): number {
    if (ticks < 0 || ticks >= this.table.end) return 0;
    return ticks < this.ready.length ? this.ready[ticks] : this.table.at(ticks);
  }
}

/**
 * The third factor (Izhikevich 2007, as Mikaitis et al. 2018 put it on the board). The eligibility `c` and the dopamine
 * `d` decay, and the weight is the integral of their product. It works on one synapse at a time, from `open` to `close`.
 * Weights are in steps of s16.15 and dopamine in `DOPAMINE_STEPS`; in fixed point every product is floored to those.
 */
export class ThirdFactor {
  /** The level at the latest event. */
  level = 0;
  private weight = 0;
  private tick = 0;
  private readonly isFixed: boolean;
  private readonly exactWeights: boolean;
  private readonly keepsQuirks: boolean;
  private readonly eligibilityDecay: Decay;
  private readonly dopamineDecay: Decay;
  /** Per unit of weight, and per stored unit. */
  private readonly steps: number;
  private readonly storedSteps: number;
  private readonly integralMs: number;
  private readonly lowest: number;
  private readonly highest: number;

  constructor(plan: RulePlan, modulation: Modulation, keepsQuirks: boolean) {
    this.isFixed = plan.arithmetic === "s16.15";
    this.exactWeights = plan.exactWeights;
    this.keepsQuirks = keepsQuirks;
    const tables = dopamineTables(modulation, plan.timestepMs, this.isFixed ? BOARD_TRACE_BITS : null);
    [this.eligibilityDecay, this.dopamineDecay] = tables.map((table) => new Decay(table));
    this.steps = ACCUM_STEPS * plan.weightGain;
    this.storedSteps = storedUnit(plan) * this.steps;
    const held = (steps: number) => (this.isFixed ? roundHalfEven(steps) : steps);
    this.integralMs = held(-ACCUM_STEPS / (1 / modulation.tauC + 1 / modulation.tauD)) / ACCUM_STEPS;
    this.lowest = held(modulation.wMin * this.steps);
    this.highest = held(modulation.wMax * this.steps);
  }

  /** A level, some ticks later. */
  faded(level: number, ticks: number): number {
    return this.floored(level * this.dopamineDecay.after(ticks));
  }

  /** What the board's 16 bits hold of a level. */
  held(level: number): number {
    return this.isFixed ? (level << 16) >> 16 : level;
  }

  /** Takes up a weight in stored units, as of `tick`. */
  open(weight: number, tick: number, level: number): void {
    this.weight = weight * this.storedSteps;
    this.tick = tick;
    this.level = level;
  }

  /** Moves on to `tick`. Takes the eligibility, in PyNN's units, and returns what is left of it. */
  advance(tick: number, eligibility: number): number {
    const ticks = tick - this.tick;
    const kept = this.eligibilityDecay.after(ticks);
    const trace = eligibility * this.steps;
    this.tick = tick;
    if (this.level !== 0) {
      const both = this.floored(kept * this.dopamineDecay.after(ticks) * DOPAMINE_STEPS) / DOPAMINE_STEPS;
      // In the order in which the binaries multiply, which is not that of their source.
      const whole = this.floored((this.floored(trace * this.integralMs) * this.level) / DOPAMINE_STEPS);
      this.weight += this.floored(whole * (both - 1));
    }
    return this.floored(trace * kept) / this.steps;
  }

  /** The weight, within its bounds and in stored units. */
  close(): number {
    return this.stored(Math.min(Math.max(this.weight, this.lowest), this.highest) / this.steps);
  }

  /** What 16 bits hold of a value in PyNN's units. The board's wrap round. */
  stored(value: number): number {
    const units = (value * this.steps) / this.storedSteps;
    if (this.exactWeights) return Math.max(0, units);
    return this.keepsQuirks
      ? Math.floor(units) & LARGEST_WEIGHT
      : Math.min(Math.max(0, Math.floor(units)), LARGEST_WEIGHT);
  }

  private floored(steps: number): number {
    return this.isFixed ? Math.floor(steps) : steps;
  }
}

/**
 * The board files dopamine among a neuron's spikes, and rounds its traces anew for each. That has a meaning only where
 * every trace is `x = x * ... + 1`, as in the rules that it modulates. This is such a rule without the `+ 1`.
 */
export function fadingRule({ model, toolchain }: RulePlan): PlasticityModel | undefined {
  const program = model.programs[toolchain];
  const { post } = program.timing;
  const update = post.update.flatMap((statement) => {
    if (!("target" in statement) || statement.condition) return [];
    const [faded, rise] = operandsOf(statement.value, "+");
    const [trace] = operandsOf(faded, "*");
    const fits = rise?.kind === "number" && trace?.kind === "name" && trace.name === statement.target;
    return fits ? { target: statement.target, value: faded } : [];
  });
  if (update.length === 0 || update.length < post.update.length) return undefined;
  const timing = { ...program.timing, post: { ...post, update } };
  return { ...model, programs: { ...model.programs, [toolchain]: { ...program, timing } } };
}

function operandsOf(node: Expression | undefined, operator: string): Expression[] {
  return node?.kind === "operator" && node.operator === operator ? node.operands : [];
}
