import { type Device, Line } from "./device.ts";
import type { SdramPort } from "./sdram-port.ts";
import { NEVER } from "./timing.ts";

const SYSTEM_ADDRESS = 0x04;
const TCM_ADDRESS = 0x08;
const DESCRIPTION = 0x0c;
const CONTROL = 0x10;
const STATUS = 0x14;
const GLOBAL_CONTROL = 0x18;
const STATISTICS_CONTROL = 0x28;
const FIRST_STATISTIC = 0x40;
/** The active transfer's three registers stand this far after those of the waiting one. */
const ACTIVE = 0x100;

const UNCOMMIT = 1 << 0;
const ABORT = 1 << 1;
const RESTART = 1 << 2;
const CLEAR_DONE = 1 << 3;

const TRANSFERRING = 1 << 0;
const PAUSED = 1 << 1;
const QUEUED = 1 << 2;
const DONE = 1 << 10;
const SECOND_DONE = 1 << 11;
export const TCM_ERROR = 1 << 14;
export const SYSTEM_ERROR = 1 << 15;
const ABORTED = 1 << 16;
const ERRORS = TCM_ERROR | SYSTEM_ERROR | ABORTED;

const IS_WRITE = 1 << 19;
const wordsOf = (description: number) => (description >> 2) & 0x7fff;
const burstWordsOf = (description: number) =>
  1 << (Math.min(4, (description >> 21) & 7) + ((description >> 24) & 1));

/** Moves a transfer's words at once, and gives 0 or an error bit. */
export type Copier = (systemAddress: number, tcmAddress: number, words: number, isWrite: boolean) => number;

/** A core's DMA controller: one transfer under way and one waiting. The words move when a transfer ends. */
export class Dma implements Device {
  /** When the active transfer ends. */
  due = NEVER;
  transfers = 0;
  bytes = 0;
  private status = 0;
  private globalControl = 0;
  private bursts = 0;
  private countsBursts = false;
  /** By offset over 4: the waiting transfer's registers, and the active one's. */
  private readonly next = new Int32Array(4);
  private readonly active = new Int32Array(4);
  private readonly core: number;
  private readonly port: SdramPort;
  private readonly copy: Copier;

  constructor(core: number, port: SdramPort, copy: Copier) {
    this.core = core;
    this.port = port;
    this.copy = copy;
  }

  reset(): void {
    this.due = NEVER;
    this.status = this.globalControl = this.transfers = this.bytes = this.bursts = 0;
    this.countsBursts = false;
  }

  get lines(): number {
    const raised = this.status & this.globalControl;
    return (raised & (DONE | SECOND_DONE) ? Line.dmaDone : 0) | (raised & ERRORS ? Line.dmaError : 0);
  }

  /** A write that would change the waiting transfer is a bus error. */
  refuses(offset: number): boolean {
    return (this.status & QUEUED) !== 0 && offset >= SYSTEM_ADDRESS && offset <= DESCRIPTION;
  }

  /** Ends the active transfer. The chip calls for this in order of time, so that cores see each other's writes in it. */
  finish(): void {
    const { active, due } = this;
    const description = active[DESCRIPTION >> 2];
    const words = wordsOf(description);
    const error = this.copy(
      active[SYSTEM_ADDRESS >> 2],
      active[TCM_ADDRESS >> 2],
      words,
      (description & IS_WRITE) !== 0,
    );
    this.transfers++;
    this.bytes += 4 * words;
    if (this.countsBursts) this.bursts += Math.ceil(words / burstWordsOf(description));
    this.stop(error ? error | PAUSED : this.status & DONE ? SECOND_DONE : DONE);
    this.startNext(due);
  }

  private stop(outcome: number): void {
    this.status = (this.status & ~TRANSFERRING) | outcome;
    this.due = NEVER;
  }

  private startNext(now: number): void {
    if ((this.status & (QUEUED | TRANSFERRING | PAUSED)) !== QUEUED) return;
    const { active, next } = this;
    for (let index = 1; index < 4; index++) active[index] = next[index];
    this.status ^= QUEUED | TRANSFERRING;
    const description = next[DESCRIPTION >> 2];
    this.due = this.port.book(now, wordsOf(description), burstWordsOf(description));
  }

  read(offset: number): number {
    if (offset === STATUS) return this.status | (this.core << 24);
    if (offset === GLOBAL_CONTROL) return this.globalControl;
    if (offset === FIRST_STATISTIC) return this.bursts;
    return (offset < ACTIVE ? this.next[offset >> 2] : this.active[(offset - ACTIVE) >> 2]) ?? 0;
  }

  write(offset: number, value: number, now: number): void {
    if (offset <= DESCRIPTION) this.next[offset >> 2] = value;
    if (offset === DESCRIPTION) this.status |= QUEUED;
    else if (offset === CONTROL) this.command(value);
    else if (offset === GLOBAL_CONTROL) this.globalControl = value;
    else if (offset === STATISTICS_CONTROL) {
      this.countsBursts = (value & 1) === 1;
      if (value & 2) this.bursts = 0;
    }
    this.startNext(now);
  }

  private command(value: number): void {
    if (value & UNCOMMIT) this.status &= ~QUEUED;
    if (value & ABORT && this.status & TRANSFERRING) this.stop(ABORTED | PAUSED);
    if (value & RESTART) this.status &= ~(ERRORS | PAUSED);
    if (value & CLEAR_DONE) this.status &= this.status & SECOND_DONE ? ~SECOND_DONE : ~DONE;
  }
}
