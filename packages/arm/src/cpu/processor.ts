import { Interpreter } from "./interpreter.ts";
import type { Exception } from "./isa/datapath.ts";
import type { Decoder } from "./isa/decoder.ts";
import { C, CONTROL, FIQ_BIT, IRQ_BIT, MODE_BITS, Mode, N, Q, SPSR, THUMB_BIT, V, Z } from "./isa/fields.ts";
import { LR, PC, SP } from "./isa/format.ts";
import {
  BANK_WORDS,
  BANKS,
  BLOCK_BYTES,
  CYCLES,
  INSTRUCTIONS,
  ITCM_OFFSET,
  LIMIT,
  PENDING,
  REQUESTS,
  THUMB,
} from "./layout.ts";
import { Memories } from "./memories.ts";
import type { Bus, Fault, Observer, ProcessorCosts } from "./types.ts";

/** A faster way to run a processor than its interpreter. */
export interface Accelerator {
  /** Runs from a checkpoint. True if it ended at one, and false if the interpreter must go on. */
  run(): boolean;
  /** The interpreter ran the instruction at an address of the ITCM; `seen` is what it did. */
  saw(address: number, seen: number): void;
  /** A word of the ITCM has changed. */
  changed(offset: number): void;
  /** The whole ITCM is new. */
  forget(): void;
}

const [IRQ_VECTOR, FIQ_VECTOR] = [0x18, 0x1c];
/** Each exception's vector and mode. */
const ENTRIES: Record<Exception, [number, number]> = {
  undefined: [0x04, Mode.undefined],
  swi: [0x08, Mode.supervisor],
  "prefetch abort": [0x0c, Mode.abort],
  "data abort": [0x10, Mode.abort],
};

/** Where each mode's registers are kept while another mode runs. User and system mode share the first bank. */
const BANK_OF = new Uint8Array(MODE_BITS + 1).fill(BANKS);
for (const [index, mode] of [Mode.fiq, Mode.irq, Mode.supervisor, Mode.abort, Mode.undefined].entries())
  BANK_OF[mode] = BANKS + (index + 1) * BANK_WORDS;
const FIQ_BANK = BANK_OF[Mode.fiq];
const FIRST_BANKED = 8;
const SAVED_STATUS = 7;
const SIGN = 1 << 31;

/** A limit that has always been reached. */
export const STOP = -(2 ** 31);

/**
 * An ARM968E-S. It looks at the time and at interrupts only at checkpoints: after a call, a computed jump, a backward
 * branch or a change of mode or masks. The interpreter and translated code have the same ones, so no result depends on
 * what has been translated.
 */
export class Processor {
  /** The whole block, as words. */
  readonly state: Int32Array;
  readonly memories: Memories;
  readonly interpreter: Interpreter;
  accelerator: Accelerator | undefined;
  observer: Observer | undefined;
  /** Waiting for an interrupt. */
  isAsleep = false;
  /** Stopped by its observer. */
  isHalted = false;
  /** The last exception that was not an interrupt. */
  fault: Fault | undefined;
  /** Up to the end of the last run. */
  instructions = 0;
  /** The time at which `CYCLES` was 0. */
  private epoch = 0;
  private readonly exceptionCycles: number;

  constructor(block: Uint8Array, bus: Bus, decoder: Decoder, costs: ProcessorCosts) {
    this.state = new Int32Array(block.buffer, block.byteOffset, BLOCK_BYTES / 4);
    this.memories = new Memories(block, bus, costs.itcmData, (offset) => this.accelerator?.changed(offset));
    this.interpreter = new Interpreter(this, decoder);
    this.exceptionCycles = costs.exception;
  }

  /** In cycles. During an access, the time at which its instruction started, plus the waits so far. */
  get now(): number {
    return this.epoch + this.state[CYCLES];
  }

  set now(time: number) {
    this.epoch = time;
    this.state[CYCLES] = 0;
  }

  /** Holds the whole pipeline. */
  wait(cycles: number): void {
    this.state[CYCLES] += cycles;
  }

  /** Starts in supervisor mode with interrupts off, with whatever the memories now hold. */
  reset(entry: number): void {
    const { now, state } = this;
    state.fill(0, 0, ITCM_OFFSET / 4);
    this.now = now;
    state[Z] = 1;
    state[CONTROL] = Mode.supervisor | IRQ_BIT | FIQ_BIT;
    state[THUMB] = entry & 1;
    state[PC] = entry & (entry & 1 ? ~1 : ~3);
    this.memories.reset();
    this.accelerator?.forget();
    this.isAsleep = false;
    this.fault = undefined;
    this.instructions = 0;
  }

  get cpsr(): number {
    const { state } = this;
    const flags =
      (state[N] & SIGN) | (state[Z] === 0 ? 1 << 30 : 0) | (state[C] << 29) | ((state[V] & SIGN) >>> 3);
    return flags | (state[Q] << 27) | state[CONTROL] | (state[THUMB] * THUMB_BIT);
  }

  set cpsr(value: number) {
    const { state } = this;
    state[N] = value;
    state[Z] = ~value & (1 << 30);
    state[C] = (value >> 29) & 1;
    state[V] = value << 3;
    state[Q] = (value >> 27) & 1;
    state[THUMB] = value & THUMB_BIT ? 1 : 0;
    this.setControl((value & 0xff & ~THUMB_BIT) | Mode.user);
  }

  setControl(control: number): void {
    const { state } = this;
    const from = BANK_OF[state[CONTROL] & MODE_BITS];
    const to = BANK_OF[control & MODE_BITS];
    state[CONTROL] = control;
    if (state[REQUESTS] & ~control) state[LIMIT] = STOP;
    if (from === to) return;
    if (from === FIQ_BANK || to === FIQ_BANK) {
      const leaving = from === FIQ_BANK ? FIQ_BANK : BANKS;
      const entering = to === FIQ_BANK ? FIQ_BANK : BANKS;
      for (let index = FIRST_BANKED; index < SP; index++) {
        state[leaving + index - FIRST_BANKED] = state[index];
        state[index] = state[entering + index - FIRST_BANKED];
      }
    }
    state[from + SP - FIRST_BANKED] = state[SP];
    state[from + LR - FIRST_BANKED] = state[LR];
    state[from + SAVED_STATUS] = state[SPSR];
    state[SP] = state[to + SP - FIRST_BANKED];
    state[LR] = state[to + LR - FIRST_BANKED];
    state[SPSR] = state[to + SAVED_STATUS];
  }

  /** The word of the state that holds a register of the user mode just now. */
  userIndex(register: number): number {
    const bank = BANK_OF[this.state[CONTROL] & MODE_BITS];
    const isBanked = bank !== BANKS && register >= (bank === FIQ_BANK ? FIRST_BANKED : SP);
    return isBanked ? BANKS + register - FIRST_BANKED : register;
  }

  /** Returns from an exception. */
  resume(target: number): void {
    const { state } = this;
    this.cpsr = state[SPSR];
    state[PC] = target & (state[THUMB] ? ~1 : ~3);
  }

  enter(exception: Exception, returnAddress: number): void {
    this.enterAt(...ENTRIES[exception], returnAddress);
  }

  private enterAt(vector: number, control: number, returnAddress: number): void {
    const { state, cpsr } = this;
    this.setControl(control | IRQ_BIT | (cpsr & FIQ_BIT));
    state[SPSR] = cpsr;
    state[LR] = returnAddress;
    state[THUMB] = 0;
    state[PC] = vector;
  }

  /** The state of the two interrupt lines, in the places of the CPSR's I and F bits. */
  request(lines: number): void {
    const { state } = this;
    state[REQUESTS] = lines;
    if (lines & ~state[CONTROL]) state[LIMIT] = STOP;
  }

  /** Ends the present run at the first checkpoint at or after a time. */
  stopBy(time: number): void {
    if (time - this.epoch < this.state[LIMIT]) this.state[LIMIT] = Math.max(time - this.epoch, STOP);
  }

  /** Takes an interrupt if one is due. Then runs to the first checkpoint at or after `time`, or to a reason to stop. */
  run(time: number): void {
    const { state, accelerator, observer } = this;
    if (!this.isHalted) {
      this.epoch += state[CYCLES];
      state[CYCLES] = 0;
      state[LIMIT] = Math.min(time - this.epoch, 2 ** 30);
    }
    if (observer) this.runObserved(observer);
    else {
      this.takeInterrupt();
      do {
        if (!accelerator?.run()) while (!this.interpreter.step());
      } while (state[CYCLES] < state[LIMIT]);
    }
    this.instructions += state[INSTRUCTIONS];
    state[INSTRUCTIONS] = 0;
  }

  private takeInterrupt(): void {
    const { state } = this;
    const due = state[REQUESTS] & ~state[CONTROL];
    if (due === 0) return;
    if (due & FIQ_BIT) this.enterAt(FIQ_VECTOR, Mode.fiq | FIQ_BIT, state[PC] + 4);
    else this.enterAt(IRQ_VECTOR, Mode.irq, state[PC] + 4);
    state[CYCLES] += this.exceptionCycles;
    state[PENDING] = 0;
  }

  private runObserved(observer: Observer): void {
    const { state } = this;
    // After a halt it goes on from where it was, so that a debugger changes nothing.
    if (!this.isHalted) this.takeInterrupt();
    for (
      let since = this.isHalted ? state[CYCLES] : 0, isCheckpoint = false;
      !isCheckpoint || state[CYCLES] < state[LIMIT];
      since = state[CYCLES]
    ) {
      const address = state[PC] >>> 0;
      this.isHalted = observer.stopsAt?.(address) ?? false;
      if (this.isHalted) return;
      isCheckpoint = this.interpreter.step();
      observer.executed?.(address, state[CYCLES] - since);
    }
  }
}
