import { createHash } from "node:crypto";
import type { Width } from "../isa/datapath.ts";
import type { Decoder } from "../isa/decoder.ts";
import { PC } from "../isa/format.ts";
import { DECLINED, ITCM_BYTES, PENDING, THUMB } from "../layout.ts";
import { isTcm } from "../memories.ts";
import type { Accelerator, Processor } from "../processor.ts";
import { BUS_ERROR } from "../types.ts";
import { AT_CHECKPOINT, dispatcherModule } from "./dispatcher.ts";
import { type Place, Program } from "./program.ts";
import { findRegion } from "./region.ts";
import { translate } from "./translate.ts";

/** Past either of these, everything is dropped and translated again as it is needed. */
const MOST_PROGRAMS = 128;
const MOST_REGIONS = 1 << 14;
const ENTRY_TABLE_BYTES = 4 * ITCM_BYTES;
export const CODE_CACHE_BYTES = MOST_PROGRAMS * ENTRY_TABLE_BYTES;

interface Translated {
  start: Place;
  /** The program's, when it was translated. */
  discoveries: number;
  /** How often it may yet give up before it is translated again, and what that count started from. */
  allowance: number;
  fullAllowance: number;
}

export interface CacheOptions {
  memory: WebAssembly.Memory;
  /** Of `CODE_CACHE_BYTES` of that memory. */
  offset: number;
  decoder: Decoder;
  itcmCycles: number;
  /** How often the interpreter goes on from a place before it is translated. */
  threshold: number;
}

/** A thread's translated code. */
export class CodeCache {
  /** The processor that the services act on. */
  running!: Processor;
  readonly dispatch: (block: number, entries: number) => number;
  private readonly options: CacheOptions;
  private readonly table = new WebAssembly.Table({ element: "anyfunc", initial: MOST_REGIONS });
  private readonly imports: WebAssembly.Imports;
  private readonly programs = new Map<string, Program>();
  /** By function. Function 0 stands for none. */
  private readonly regions: (Translated | undefined)[] = [undefined];

  constructor(options: CacheOptions) {
    this.options = options;
    const shared = { memory: options.memory, table: this.table };
    const host = {
      ...shared,
      read: (address: number, width: Width) => {
        const value = this.isForBus(address, width)
          ? this.running.memories.bus.read(address, width)
          : BUS_ERROR;
        if (value === BUS_ERROR) this.running.state[DECLINED] = 1;
        return value;
      },
      write: (address: number, width: Width, value: number) => {
        if (!(this.isForBus(address, width) && this.running.memories.bus.write(address, width, value)))
          this.running.state[DECLINED] = 1;
      },
      setControl: (control: number) => this.running.setControl(control),
      resume: (target: number) => this.running.resume(target),
    };
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(dispatcherModule()), { host });
    this.dispatch = exports.dispatch as CodeCache["dispatch"];
    this.imports = { host: { ...shared, ...exports } };
  }

  private isForBus(address: number, width: Width): boolean {
    return (address & (width - 1)) === 0 && !isTcm(address) && this.running.state[DECLINED] === 0;
  }

  programOf(itcm: Uint8Array): Program {
    const key = createHash("sha1").update(itcm).digest("hex");
    let program = this.programs.get(key);
    if (program) return program;
    if (this.programs.size === MOST_PROGRAMS) this.clear();
    const { memory, offset } = this.options;
    program = new Program(
      itcm,
      new Int32Array(memory.buffer, offset + this.programs.size * ENTRY_TABLE_BYTES, ITCM_BYTES),
    );
    this.programs.set(key, program);
    return program;
  }

  private clear(): void {
    for (const program of this.programs.values()) {
      program.isCurrent = false;
      program.entries.fill(0);
    }
    this.programs.clear();
    this.regions.length = 1;
  }

  /** Counts a visit to a place without a translation. True when it is time for one. */
  isHot(program: Program, place: Place): boolean {
    if (++program.heat[place] < this.options.threshold) return false;
    program.heat[place] = 0;
    return true;
  }

  translate(program: Program, start: Place, allowance = this.options.threshold): void {
    if (this.regions.length === MOST_REGIONS) {
      this.clear();
      return;
    }
    const region = findRegion(program, start, this.options.decoder);
    if (region.instructions.size === 0) return;
    const module = new WebAssembly.Module(translate(region, program, this.options.itcmCycles));
    const index = this.regions.length;
    this.table.set(index, new WebAssembly.Instance(module, this.imports).exports.region);
    this.regions.push({ start, discoveries: program.discoveries, allowance, fullAllowance: allowance });
    for (const [label, address] of region.entries.entries())
      program.entries[address | (start & 1)] = (index << 8) | label;
  }

  /** A region that keeps giving up is translated again, with what the interpreter has since seen there. */
  gaveUp(program: Program, index: number, address: number): void {
    const region = this.regions[index] as Translated;
    if (--region.allowance > 0) return;
    region.allowance = region.fullAllowance;
    if (program.discoveredAt(address) > region.discoveries)
      this.translate(program, region.start, Math.ceil(1.5 * region.fullAllowance));
  }
}

/** Runs one processor's code from the cache. */
export class Translator implements Accelerator {
  private readonly cache: CodeCache;
  private readonly processor: Processor;
  private readonly block: number;
  private program: Program | undefined;
  private entries = 0;

  constructor(cache: CodeCache, processor: Processor) {
    this.cache = cache;
    this.processor = processor;
    this.block = processor.state.byteOffset;
  }

  run(): boolean {
    const { cache, processor } = this;
    const { state } = processor;
    const place = state[PC] | state[THUMB];
    if (place >>> 0 >= ITCM_BYTES || state[PENDING] !== 0) return false;
    const program = this.program?.isCurrent ? this.program : this.findProgram();
    if (program.entries[place] === 0) {
      if (!cache.isHot(program, place)) return false;
      // Code that was written since the load makes another program.
      if (program.isFixed(place)) cache.translate(program, place);
      else this.findProgram();
      return false;
    }
    cache.running = processor;
    const result = cache.dispatch(this.block, this.entries);
    if (result === AT_CHECKPOINT) return true;
    cache.gaveUp(program, result, state[PC]);
    return false;
  }

  private findProgram(): Program {
    this.program = this.cache.programOf(this.processor.memories.itcm);
    this.entries = this.program.entries.byteOffset;
    return this.program;
  }

  saw(address: number, seen: number): void {
    this.program?.saw(address, seen);
  }

  changed(offset: number): void {
    this.program?.changed(offset);
  }

  forget(): void {
    this.program = undefined;
  }
}
