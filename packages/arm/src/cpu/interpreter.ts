import { ALWAYS, holds } from "./isa/conditions.ts";
import type { Exception, System, Width } from "./isa/datapath.ts";
import type { Decoder, Instruction } from "./isa/decoder.ts";
import { PC } from "./isa/format.ts";
import { after, stall } from "./isa/interlock.ts";
import { CYCLES, INSTRUCTIONS, ITCM_BYTES, PENDING, Seen, THUMB } from "./layout.ts";
import { isTcm, type Memories } from "./memories.ts";
import { BUS_ERROR, type Fault } from "./types.ts";

/** What the interpreter needs of its processor. */
interface Host {
  readonly state: Int32Array;
  readonly memories: Memories;
  readonly accelerator: { saw(address: number, seen: number): void } | undefined;
  readonly cpsr: number;
  isAsleep: boolean;
  fault: Fault | undefined;
  setControl(control: number): void;
  resume(target: number): void;
  enter(exception: Exception, returnAddress: number): void;
  userIndex(register: number): number;
  stopBy(time: number): void;
}

/** Thrown out of an instruction whose access failed. */
const ABORT = Symbol("abort");

/** Coprocessor 15's identity: an ARM968E-S, and its sizes of 64 KiB of DTCM and 32 KiB of ITCM. */
const PROCESSOR_ID = 0x41059680;
const TCM_SIZES = (7 << 18) | (6 << 6);

/** Whether an instruction whose condition held ends at a checkpoint. */
export function endsAtCheckpoint({ flow, offset }: Instruction): boolean {
  return flow !== "next" && (flow !== "branch" || offset <= 0);
}

/** Runs one instruction at a time, with numbers for values. It is the translator's oracle. */
export class Interpreter implements System {
  address = 0;
  isThumb = false;
  private readonly host: Host;
  private readonly state: Int32Array;
  private readonly memories: Memories;
  private readonly decoder: Decoder;
  private abortedAddress = 0;

  constructor(host: Host, decoder: Decoder) {
    this.host = host;
    this.state = host.state;
    this.memories = host.memories;
    this.decoder = decoder;
  }

  /** True if the instruction ended at a checkpoint, as all do outside the ITCM. */
  step(): boolean {
    const { state, memories } = this;
    const address = state[PC];
    const isThumb = state[THUMB] === 1;
    const width = isThumb ? 2 : 4;
    this.address = address;
    this.isThumb = isThumb;
    const bits = isTcm(address) ? memories.peek(address, width) : memories.bus.read(address, width);
    if (bits === BUS_ERROR) return this.abort("prefetch abort");
    const instruction = this.decoder.decode(bits | 0, isThumb);
    let pending = state[PENDING];
    if (pending !== 0) {
      const waited = stall(pending, instruction.reads, instruction.accumulates);
      state[CYCLES] += waited;
      pending = after(pending, waited);
    }
    state[PC] = address + width;
    state[INSTRUCTIONS]++;
    memories.reached = Seen.run;
    const runs = instruction.condition === ALWAYS || holds(this, instruction.condition) === 1;
    if (runs && !this.execute(instruction)) return this.abort("data abort");
    const cycles = runs ? instruction.cycles : 1;
    state[CYCLES] += cycles;
    state[PENDING] = after(pending, cycles) | (runs ? instruction.pending : 0);
    if (address >>> 0 >= ITCM_BYTES) return true;
    this.host.accelerator?.saw(address, memories.reached);
    return runs && endsAtCheckpoint(instruction);
  }

  private execute({ format, word }: Instruction): boolean {
    try {
      if (format.run) format.run(this, word);
      else format.runSystem?.(this, word);
      return true;
    } catch (thrown) {
      if (thrown !== ABORT) throw thrown;
      return false;
    }
  }

  private abort(exception: Exception): true {
    this.raise(exception);
    this.state[CYCLES] += this.decoder.costs.exception;
    this.state[PENDING] = 0;
    return true;
  }

  raise(exception: Exception): void {
    const { host, address } = this;
    const registers = [...this.state.subarray(0, PC), address].map((value) => value >>> 0);
    host.fault = { exception, registers, cpsr: host.cpsr >>> 0 };
    if (exception === "data abort") host.fault.address = this.abortedAddress >>> 0;
    const size = exception === "prefetch abort" || !this.isThumb ? 4 : 2;
    host.enter(exception, address + (exception === "data abort" ? 8 : size));
  }

  constant(value: number): number {
    return value | 0;
  }

  keep(value: number): number {
    return value;
  }

  register(index: number): number {
    return index === PC ? (this.address + (this.isThumb ? 4 : 8)) | 0 : this.state[index];
  }

  set(index: number, value: number): void {
    this.state[index] = value;
  }

  userRegister(index: number): number {
    return this.state[this.host.userIndex(index)];
  }

  setUserRegister(index: number, value: number): void {
    this.state[this.host.userIndex(index)] = value;
  }

  add(a: number, b: number): number {
    return (a + b) | 0;
  }

  sub(a: number, b: number): number {
    return (a - b) | 0;
  }

  mul(a: number, b: number): number {
    return Math.imul(a, b);
  }

  mulHigh(a: number, b: number, isSigned: boolean): number {
    // A double rounds the product's low bits away, so they are taken out exactly first.
    const product = isSigned ? a * b : (a >>> 0) * (b >>> 0);
    return Math.round((product - (Math.imul(a, b) >>> 0)) / 2 ** 32) | 0;
  }

  and(a: number, b: number): number {
    return a & b;
  }

  or(a: number, b: number): number {
    return a | b;
  }

  xor(a: number, b: number): number {
    return a ^ b;
  }

  shl(a: number, count: number): number {
    return a << count;
  }

  shr(a: number, count: number): number {
    return (a >>> count) | 0;
  }

  sar(a: number, count: number): number {
    return a >> count;
  }

  ror(a: number, count: number): number {
    return (a >>> count) | (a << -count);
  }

  clz(a: number): number {
    return Math.clz32(a);
  }

  equal(a: number, b: number): number {
    return a === b ? 1 : 0;
  }

  below(a: number, b: number): number {
    return a >>> 0 < b >>> 0 ? 1 : 0;
  }

  less(a: number, b: number): number {
    return a < b ? 1 : 0;
  }

  select(condition: number, ifSo: number, ifNot: number): number {
    return condition === 0 ? ifNot : ifSo;
  }

  field(index: number): number {
    return this.state[index];
  }

  setField(index: number, value: number): void {
    this.state[index] = value;
  }

  setControl(value: number): void {
    this.host.setControl(value);
  }

  load(address: number, width: Width, isSigned: boolean): number {
    const value = this.read(address, width);
    // An unaligned word comes rotated, with the addressed byte lowest.
    if (width === 4) return this.ror(value, 8 * (address & 3));
    return isSigned ? (value << (32 - 8 * width)) >> (32 - 8 * width) : value;
  }

  private read(address: number, width: Width): number {
    const value = this.memories.read(address, width);
    if (value !== BUS_ERROR) return value | 0;
    this.abortedAddress = address;
    throw ABORT;
  }

  store(address: number, width: Width, value: number): void {
    if (this.memories.write(address, width, value)) return;
    this.abortedAddress = address;
    throw ABORT;
  }

  loadWords(address: number, count: number): number[] {
    const values: number[] = [];
    for (let index = 0; index < count; index++) values.push(this.read((address + 4 * index) | 0, 4));
    return values;
  }

  storeWords(address: number, values: number[]): void {
    for (let index = 0; index < values.length; index++)
      this.store((address + 4 * index) | 0, 4, values[index]);
  }

  jump(target: number): void {
    this.state[PC] = target & (this.isThumb ? ~1 : ~3);
  }

  exchange(target: number): void {
    this.state[THUMB] = target & 1;
    this.state[PC] = target & (target & 1 ? ~1 : ~3);
  }

  resume(target: number): void {
    this.host.resume(target);
  }

  readCoprocessor(register: number, opcode: number): number {
    if (register === 0) return opcode === 2 ? TCM_SIZES : PROCESSOR_ID;
    return register === 1 ? this.memories.control : 0;
  }

  writeCoprocessor(register: number, operand: number, opcode: number, value: number): void {
    if (register === 1) this.memories.control = value;
    if (register !== 7 || operand !== 0 || opcode !== 4) return;
    this.host.isAsleep = true;
    this.host.stopBy(Number.NEGATIVE_INFINITY);
  }
}
