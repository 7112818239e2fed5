import { CYCLES, ITCM_OFFSET } from "../cpu/layout.ts";

/** One turn of a loop that changes nothing: from sleep, through a timer's interrupt, to sleep. */
export interface Turn {
  period: number;
  cycles: number;
  instructions: number;
}

/** A core as it falls asleep. */
export interface Moment {
  time: number;
  cycles: number;
  instructions: number;
  /** Until its timer's next zero. */
  phase: number;
  /** What else a turn could have changed, outside the processor's block. */
  devices: number;
}

const LONGEST_PAUSE = 4096;

/**
 * Finds out that a core wakes for its timer only to go back to sleep just as it was, as a reinjector with nothing to do
 * does. Every later turn would then be the same, until something reaches the core from outside, and need not be run.
 */
export class IdleLoop {
  /** Set by anything that may make this turn differ from the next: an effect outside the core, or a cause from there. */
  isDisturbed = true;
  private readonly block: Buffer;
  private before: { moment: Moment; block: Buffer } | undefined;
  /** Comparing takes longer than a turn, so each failure doubles the pause before the next try. */
  private pause = 1;
  private turnsToWait = 0;

  constructor(state: Int32Array) {
    this.block = Buffer.from(state.buffer, state.byteOffset, state.byteLength);
  }

  reset(): void {
    this.isDisturbed = true;
    this.pause = 1;
    this.turnsToWait = 0;
  }

  /** Whether `slept` need be told of this sleep. */
  isWorthLooking(): boolean {
    const wasDisturbed = this.isDisturbed;
    this.isDisturbed = false;
    if (wasDisturbed) this.before = undefined;
    return !wasDisturbed && (this.before !== undefined || this.turnsToWait-- <= 0);
  }

  /** The turn that has just ended, if all later ones will repeat it. */
  slept(moment: Moment, period: number): Turn | undefined {
    const { before, block } = this;
    this.before = before ? undefined : { moment, block: Buffer.from(block) };
    if (!before) return undefined;
    const isSame = (from: number, to: number) => block.compare(before.block, from, to, from, to) === 0;
    const { time, cycles, instructions, phase, devices } = before.moment;
    const isInStep = moment.time - time === period && moment.phase === phase && moment.devices === devices;
    if (isInStep && isSame(0, 4 * CYCLES) && isSame(ITCM_OFFSET, block.length)) {
      this.pause = 1;
      return { period, cycles: moment.cycles - cycles, instructions: moment.instructions - instructions };
    }
    this.pause = Math.min(LONGEST_PAUSE, 2 * this.pause);
    this.turnsToWait = this.pause;
    return undefined;
  }
}
