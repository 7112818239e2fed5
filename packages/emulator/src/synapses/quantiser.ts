import { DOPAMINE_STEPS } from "@vspin/compiler";
import type { Mapping } from "@vspin/mapper";
import { ownValues } from "@vspin/network";
import type { ProjectionRecord } from "../types.ts";
import type { Draft } from "./draft.ts";

/** Turns one projection's weights and delays into what the board stores, and notes what that changed. */
export class Quantiser {
  /** Stored units per unit of weight. */
  readonly scale: number;
  readonly ringShift: number;
  readonly weightGain: number;
  private readonly draft: Draft;
  private readonly rules: number;
  private synapses = 0;

  constructor(draft: Draft, mapping: Mapping, projection: number, exactWeights: boolean) {
    const { post, receptor, plasticity, control, connector, delay } = mapping.network.projections[projection];
    const target = mapping.network.populations[post];
    const plan = mapping.projections[projection];
    this.ringShift = mapping.populations[post].ringShifts[receptor];
    this.weightGain = target.kind === "neuron" ? target.model.weightGain : 1;
    this.scale =
      control && control.kind !== "change" ? DOPAMINE_STEPS : this.weightGain * 2 ** (15 - this.ringShift);
    // A short-term rule keeps its weights as they are, and rounds what it delivers.
    const shortTerm =
      plasticity !== undefined && plasticity.programs[mapping.toolchain.version].weight === undefined;
    const exact = exactWeights || shortTerm;
    const { loops, arena } = draft;
    this.draft = draft;
    this.rules = arena.allocate(loops.roundingBytes());
    const asMachine = plan.builtOnMachine && mapping.toolchain.keepsQuirks;
    loops.setWeightRules(this.rules, this.scale, exact, plan.builtOnMachine && !exact, asMachine && !exact);
    const longest =
      asMachine && typeof (ownValues(connector).delays ?? delay) === "number"
        ? plan.minDelayTicks
        : plan.maxDelayTicks;
    loops.setDelayRules(this.rules, mapping.network.timestepMs, plan.minDelayTicks, longest, asMachine);
  }

  /** In stored units, and not yet rounded unless the machine does that. */
  scaled(weight: number): number {
    return this.draft.loops.scaled(this.rules, weight);
  }

  /** Rounds the draft's synapses. With `noted`, they are added to the record. */
  round(count: number, noted: boolean): void {
    const { loops, at } = this.draft;
    loops.roundWeights(this.rules, at.weights, at.stored, count, noted);
    loops.roundDelays(this.rules, at.delays, at.ticks, count, noted);
    if (noted) this.synapses += count;
  }

  get record(): ProjectionRecord {
    const [zeroedWeights, movedWeights, roundedDelays, clampedDelays, ...worst] =
      this.draft.arena.f64.subarray(this.rules / 8, this.rules / 8 + 8);
    return {
      ...{ synapses: this.synapses, zeroedWeights, movedWeights, roundedDelays, clampedDelays },
      worstWeight: zeroedWeights + movedWeights > 0 ? { requested: worst[0], stored: worst[1] } : null,
      worstDelay: roundedDelays + clampedDelays > 0 ? { requested: worst[2], stored: worst[3] } : null,
    };
  }
}
