import type { SynapseLearner } from "@vspin/compiler";
import { WAITING_CHANGES } from "@vspin/mapper";

/** How the weights of one projection behave. They are in stored units, and the caller numbers rows and synapses. */
export type Weights = Pick<
  SynapseLearner,
  "place" | "preSpike" | "update" | "weight" | "ruleWeight" | "reset" | "worked"
>;

export class FixedWeights implements Weights {
  worked = 0;
  protected readonly weights: Float64Array;

  constructor(synapses: number) {
    this.weights = new Float64Array(synapses);
  }

  place(synapse: number, weight: number): void {
    this.weights[synapse] = weight;
  }

  preSpike(_row: number, _source: number): void {}

  update(synapse: number, _target: number): number {
    return this.weights[synapse];
  }

  weight(synapse: number): number {
    return this.weights[synapse];
  }

  ruleWeight(synapse: number): number {
    return this.weights[synapse];
  }

  reset(): void {}
}

/** A change that waits for the next spike from `source` along the projection of `owner`. */
interface Change {
  owner: ChangeableWeights;
  source: number;
  amount: number;
}

/** By target neuron. All changeable projections onto a population share it. */
export type WaitingChanges = (Change[] | undefined)[];

export class ChangeableWeights extends FixedWeights {
  /** Changes that were pushed out before their synapse's next spike. */
  lost = 0;
  private readonly waiting: WaitingChanges;
  private readonly min: number;
  private readonly max: number;
  private source = 0;

  constructor(synapses: number, waiting: WaitingChanges, min: number, max: number) {
    super(synapses);
    this.waiting = waiting;
    this.min = min;
    this.max = max;
  }

  change(source: number, target: number, amount: number): void {
    const changes = this.waiting[target] ?? [];
    this.waiting[target] = changes;
    if (changes.length === WAITING_CHANGES) (changes.shift() as Change).owner.lost++;
    changes.push({ owner: this, source, amount });
  }

  override preSpike(_row: number, source: number): void {
    this.source = source;
  }

  /** As on the board, the last change fills the place of one that is used. Near a limit, that order shows. */
  override update(synapse: number, target: number): number {
    const changes = this.waiting[target];
    for (let i = 0; changes && i < changes.length; ) {
      const { owner, source, amount } = changes[i];
      if (owner !== this || source !== this.source) {
        i++;
        continue;
      }
      this.weights[synapse] = Math.min(Math.max(this.weights[synapse] + amount, this.min), this.max);
      changes[i] = changes[changes.length - 1];
      changes.pop();
      this.worked++;
    }
    return this.weights[synapse];
  }

  override reset(): void {
    this.waiting.fill(undefined);
  }
}
