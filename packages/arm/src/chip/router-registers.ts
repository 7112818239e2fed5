import type { Device } from "./device.ts";
import { Fifo } from "./fifo.ts";
import {
  CONTROL,
  COUNTER_ENABLES,
  COUNTERS,
  FILTER_COUNT,
  NO_ROUTES,
  POINT_TO_POINT,
  POINT_TO_POINT_WORDS,
  ROUTES,
  TABLE_ENTRIES,
  TABLE_VERSION,
} from "./router-memory.ts";
import { NEVER } from "./timing.ts";

export const STATUS = 0x04;
const DUMP_HEADER = 0x18;
const DUMP_OUTPUTS = 0x24;
const DUMP_STATUS = 0x28;
/** The routes, then at twice this the keys, and at three times the masks. */
export const MULTICAST_TABLE = 0x4000;
const POINT_TO_POINT_TABLE = 0x10000;

const DUMP_INTERRUPTS = 1 << 2;
const DUMPED = 1 << 31;
const DUMP_OVERFLOW = 1 << 30;
/** In the status: busy, with the output stage waiting; and a dump's interrupt. */
const BLOCKED = (1 << 16) | (2 << 24);
const DUMP_PENDING = (1 << 31) | (1 << 29);

/** The router as its chip's cores see it. The packets themselves are moved by the fabric. */
export class RouterRegisters implements Device {
  /** The latest time for which a change of status is known. */
  changedAt = 0;
  private isBlocked = false;
  private blockChangedAt = 0;
  private readonly memory: Int32Array;
  /** Dumps that will have happened in this window: time, header, key and payload; and their outputs. */
  private readonly dumps = new Fifo();
  private readonly dumpOutputs = new Fifo();
  /** Header, key, payload and outputs. */
  private readonly dumped = new Int32Array(4);
  private dumpStatus = 0;

  constructor(memory: Int32Array) {
    this.memory = memory;
  }

  get isInterrupting(): boolean {
    return this.dumpStatus !== 0 && (this.memory[CONTROL] & DUMP_INTERRUPTS) !== 0;
  }

  get due(): number {
    return this.dumps.length > 0 ? this.dumps.peek(0) : NEVER;
  }

  dump(time: number, header: number, key: number, payload: number, outputs: number): void {
    this.dumps.push(time, header, key, payload);
    this.dumpOutputs.push(outputs);
    this.changedAt = Math.max(this.changedAt, time);
  }

  /** Only called for a change. */
  setBlocked(isBlocked: boolean, time: number): void {
    this.isBlocked = isBlocked;
    this.blockChangedAt = time;
    this.changedAt = Math.max(this.changedAt, time);
  }

  /** The registers hold one packet until the status is read. Another only marks the overflow. */
  advance(now: number): void {
    const { dumps, dumpOutputs } = this;
    for (; this.due <= now; dumps.shift(), dumpOutputs.shift()) {
      const outputs = dumpOutputs.peek(0);
      if (this.dumpStatus === 0) this.dumped.set([dumps.peek(1), dumps.peek(2), dumps.peek(3), outputs]);
      this.dumpStatus |= (this.dumpStatus === 0 ? DUMPED : DUMP_OVERFLOW) | outputs;
    }
  }

  /** The word of the shared memory behind an offset, or -1. */
  private indexOf(offset: number): number {
    if (offset < 4 * TABLE_VERSION) return offset >> 2;
    if (offset >= POINT_TO_POINT_TABLE) {
      const word = (offset - POINT_TO_POINT_TABLE) >> 2;
      return word < POINT_TO_POINT_WORDS ? POINT_TO_POINT + word : -1;
    }
    const [table, entry] = [Math.floor(offset / MULTICAST_TABLE) - 1, (offset % MULTICAST_TABLE) >> 2];
    return table >= 0 && entry < TABLE_ENTRIES ? ROUTES + table * TABLE_ENTRIES + entry : -1;
  }

  read(offset: number, now: number): number {
    this.advance(now);
    if (offset === STATUS) {
      const isBlocked = now >= this.blockChangedAt ? this.isBlocked : !this.isBlocked;
      return (isBlocked ? BLOCKED : 0) | (this.isInterrupting ? DUMP_PENDING : 0);
    }
    if (offset >= DUMP_HEADER && offset <= DUMP_OUTPUTS) return this.dumped[(offset - DUMP_HEADER) >> 2];
    if (offset === DUMP_STATUS) {
      const status = this.dumpStatus;
      this.dumpStatus = 0;
      return status;
    }
    const index = this.indexOf(offset);
    return index < 0 ? 0 : this.memory[index] ^ (index >= POINT_TO_POINT ? NO_ROUTES : 0);
  }

  write(offset: number, value: number): void {
    const { memory } = this;
    const index = this.indexOf(offset);
    if (index === COUNTER_ENABLES) {
      for (let counter = 0; counter < FILTER_COUNT; counter++)
        if (value & (1 << (FILTER_COUNT + counter))) memory[COUNTERS + counter] = 0;
      memory[index] = value & 0xffff;
    } else if (index >= POINT_TO_POINT) memory[index] = value ^ NO_ROUTES;
    else if (index >= 0) memory[index] = value;
    if (index >= ROUTES && index < POINT_TO_POINT) memory[TABLE_VERSION]++;
  }
}
