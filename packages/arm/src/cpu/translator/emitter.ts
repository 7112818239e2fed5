import type { Datapath, Width } from "../isa/datapath.ts";
import { C, CONTROL, MODE_BITS, N, V, Z } from "../isa/fields.ts";
import { PC } from "../isa/format.ts";
import { LIMIT, REQUESTS, THUMB } from "../layout.ts";
import { STOP } from "../processor.ts";
import { emitLoads, emitStores, type Site } from "./accesses.ts";
import { code, Expressions, type Value } from "./expressions.ts";
import { type Frame, service, setStateWord, stateWord } from "./frame.ts";
import type { Program } from "./program.ts";
import { type Code, get, i32, Op, set } from "./wasm.ts";

const BANKED = [8, 9, 10, 11, 12, 13, 14];
const FLAGS = [N, Z, C, V];

/** The datapath that writes one instruction's code. Its results are held back until `commit`. */
export class Emitter extends Expressions implements Datapath<Value> {
  readonly address: number;
  readonly isThumb: boolean;
  /** Where it jumps to, if it does; aligned. */
  target: Value | undefined;
  private readonly frame: Frame;
  private readonly program: Program;
  private readonly site: Site;
  private readonly results = new Map<number, Value>();
  private afterwards: (() => void) | undefined;

  constructor(frame: Frame, program: Program, address: number, isThumb: boolean, itcmCycles: number) {
    super();
    this.frame = frame;
    this.program = program;
    this.address = address;
    this.isThumb = isThumb;
    this.site = { address, seen: program.seen[address >> 1], itcmCycles };
  }

  keep(value: Value): Value {
    if (typeof value === "number") return value;
    const local = this.frame.temporary();
    this.frame.emit(value, set(local));
    return get(local);
  }

  register(index: number): Value {
    return index === PC ? this.address + (this.isThumb ? 4 : 8) : this.field(index);
  }

  field(index: number): Value {
    return index <= V ? get(this.frame.local(index, false)) : stateWord(index);
  }

  set(index: number, value: Value): void {
    this.results.set(index, value);
  }

  setField(index: number, value: Value): void {
    this.results.set(index, value);
  }

  /** Every result is worked out before any register changes. */
  commit(): void {
    const { frame } = this;
    const results = [...this.results];
    for (const [index, value] of results) frame.emit(index <= V ? code(value) : setStateWord(index, value));
    for (const [index] of results.reverse()) if (index <= V) frame.emit(set(frame.local(index, true)));
    this.afterwards?.();
  }

  load(address: Value, width: Width, isSigned: boolean): Value {
    if (typeof address === "number" && width === 4 && address % 4 === 0 && this.program.isFixed(address)) {
      this.frame.cycles += this.site.itcmCycles;
      return this.program.word(address);
    }
    return emitLoads(this.frame, this.site, address, width, 1, isSigned)[0];
  }

  store(address: Value, width: Width, value: Value): void {
    emitStores(this.frame, this.site, address, width, [value]);
  }

  loadWords(address: Value, count: number): Value[] {
    return emitLoads(this.frame, this.site, address, 4, count, false);
  }

  storeWords(address: Value, values: Value[]): void {
    emitStores(this.frame, this.site, address, 4, values);
  }

  jump(target: Value): void {
    this.target = this.keep(this.and(target, this.isThumb ? ~1 : ~3));
  }

  exchange(target: Value): void {
    const isThumb = this.keep(this.and(target, 1));
    this.setField(THUMB, isThumb);
    this.target = this.keep(this.and(target, this.or(~3, this.add(isThumb, isThumb))));
  }

  resume(target: Value): void {
    const kept = this.keep(target);
    this.target = stateWord(PC);
    this.afterwards = () => this.changeBank([code(kept), service("resume")], FLAGS);
  }

  setControl(value: Value): void {
    const { frame } = this;
    const control = this.keep(value);
    this.afterwards = () => {
      frame.emit(code(this.and(this.xor(control, stateWord(CONTROL)), MODE_BITS)));
      frame.open(Op.if);
      this.changeBank([code(control), service("setControl")], []);
      const unmasked = this.and(stateWord(REQUESTS), this.xor(control, -1));
      frame.emit(
        Op.else,
        setStateWord(CONTROL, control),
        code(unmasked),
        Op.if,
        setStateWord(LIMIT, i32(STOP)),
        Op.end,
      );
      frame.close();
    };
  }

  /** Makes a call that may swap the banked registers and change some flags, which it does in memory. */
  private changeBank(call: Code, flags: number[]): void {
    const { frame } = this;
    for (const index of BANKED) frame.emit(setStateWord(index, get(frame.local(index, true))));
    frame.emit(call);
    for (const index of [...BANKED, ...flags]) frame.emit(stateWord(index), set(frame.local(index, true)));
  }
}
