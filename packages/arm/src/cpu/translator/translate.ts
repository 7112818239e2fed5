import { endsAtCheckpoint } from "../interpreter.ts";
import { ALWAYS, holds } from "../isa/conditions.ts";
import type { Instruction } from "../isa/decoder.ts";
import { after, stall } from "../isa/interlock.ts";
import { LIMIT } from "../layout.ts";
import { Emitter } from "./emitter.ts";
import { code } from "./expressions.ts";
import { Frame, Local, SERVICES, stateWord } from "./frame.ts";
import type { Program } from "./program.ts";
import { type Region, stretchesOf } from "./region.ts";
import { assemble, get, i32, Op, set, unsigned } from "./wasm.ts";

const distinct = (values: number[]) => [...new Set(values)];

/**
 * Lays a region out as WebAssembly. A table of branches leads to its entries. A forward branch leaves a block that ends
 * at its target, and a backward one repeats the loop of its stretch or goes through the table again.
 */
class Translation {
  readonly frame = new Frame();
  private readonly region: Region;
  private readonly program: Program;
  private readonly itcmCycles: number;
  private stretch = -1;
  /** Whether the code so far runs on into the next instruction. */
  private fallsThrough = false;

  constructor(region: Region, program: Program, itcmCycles: number) {
    this.region = region;
    this.program = program;
    this.itcmCycles = itcmCycles;
  }

  write(): void {
    const { frame, region } = this;
    const starts = stretchesOf(region);
    frame.open(Op.block, "exit");
    frame.open(Op.loop, "entries");
    for (const start of starts.toReversed()) frame.open(Op.block, start);
    const depths = region.entries.map((entry) => frame.depth(entry));
    frame.emit(get(Local.label), Op.brTable, unsigned(depths.length - 1), depths);
    for (const [address, instruction] of region.instructions) {
      if (starts.includes(address))
        this.startStretch(address, starts[starts.indexOf(address) + 1] ?? Infinity);
      else if (region.joins.has(address)) this.join();
      this.instruction(address, instruction);
      const next = address + (region.isThumb ? 2 : 4);
      if (this.fallsThrough && !region.instructions.has(next)) {
        frame.giveUp(next);
        this.fallsThrough = false;
      }
    }
    for (const _ of ["stretch", "entries", "exit"]) frame.close();
  }

  private startStretch(start: number, end: number): void {
    const { frame } = this;
    this.join(this.stretch < 0 ? 1 : 2);
    this.stretch = start;
    frame.open(Op.loop, "stretch");
    const joins = [...this.region.joins].filter((address) => address > start && address < end);
    for (const address of joins.sort((a, b) => b - a)) frame.open(Op.block, address);
  }

  /** Ends blocks, where branches meet the straight line. Nothing is pending after a branch. */
  private join(blocks = 1): void {
    const { frame } = this;
    if (this.fallsThrough) frame.settle();
    frame.pending = this.fallsThrough ? distinct([0, ...frame.pending]) : [0];
    frame.cycles = 0;
    frame.instructions = 0;
    for (let block = 0; block < blocks; block++) frame.close();
  }

  /** `isOneOfSeveral`: the path at hand will meet another, on which something else may be pending. */
  private changePending(change: (pending: number) => number, isOneOfSeveral = false): void {
    const { frame } = this;
    const values = distinct(frame.pending.map(change));
    if (values.length > 1 || isOneOfSeveral) frame.emit(code(frame.byPending(change)), set(Local.pending));
    frame.pending = values;
  }

  private instruction(address: number, instruction: Instruction): void {
    const { frame } = this;
    const waited = (pending: number) => stall(pending, instruction.reads, instruction.accumulates);
    const wait = frame.byPending(waited);
    if (typeof wait === "number") frame.cycles += wait;
    else frame.addCycles(wait);
    if (wait !== 0) this.changePending((pending) => after(pending, waited(pending)));
    frame.freeTemporaries();
    const emitter = new Emitter(frame, this.program, address, this.region.isThumb, this.itcmCycles);
    if (instruction.condition === ALWAYS) {
      this.fallsThrough = this.execute(emitter, instruction, false);
      return;
    }
    const { cycles, instructions, pending } = frame;
    frame.emit(code(holds(emitter, instruction.condition)));
    frame.open(Op.if);
    const goesOn = this.execute(emitter, instruction, true);
    const pendingIfRun = goesOn ? frame.pending : [];
    if (goesOn) frame.addCycles(frame.cycles - cycles - 1);
    frame.emit(Op.else);
    frame.pending = pending;
    this.changePending((before) => after(before, 1), true);
    frame.close();
    frame.pending = distinct([...frame.pending, ...pendingIfRun]);
    frame.cycles = cycles + 1;
    frame.instructions = instructions + 1;
    this.fallsThrough = true;
  }

  /** False if it leaves the straight line. */
  private execute(emitter: Emitter, instruction: Instruction, isConditional: boolean): boolean {
    const { frame } = this;
    const { flow, format, word, cycles } = instruction;
    format.run?.(emitter, word);
    emitter.commit();
    frame.cycles += cycles;
    frame.instructions++;
    this.changePending((pending) => after(pending, cycles) | instruction.pending, isConditional);
    if (flow === "next") return true;
    frame.settle();
    const { address } = emitter;
    if (flow === "branch" || flow === "control") {
      this.goTo(
        address + (flow === "branch" ? instruction.offset : 4),
        address,
        endsAtCheckpoint(instruction),
      );
    } else frame.leave(emitter.target as number);
    return false;
  }

  private goTo(target: number, from: number, isCheckpoint: boolean): void {
    const { frame, region } = this;
    if (!region.instructions.has(target)) {
      frame.leave(isCheckpoint ? target : target | 1);
      return;
    }
    if (isCheckpoint) {
      frame.emit(get(Local.cycles), stateWord(LIMIT), Op.geS);
      frame.open(Op.if);
      frame.leave(target);
      frame.close();
    }
    if (target > from) frame.emit(Op.br, frame.depth(target));
    else if (target === this.stretch) frame.emit(Op.br, frame.depth("stretch"));
    else frame.emit(i32(region.entries.indexOf(target)), set(Local.label), Op.br, frame.depth("entries"));
  }
}

/** A module that exports `region(block, label)`, where a label is an index of the region's entries. */
export function translate(region: Region, program: Program, itcmCycles: number): Uint8Array<ArrayBuffer> {
  const translation = new Translation(region, program, itcmCycles);
  translation.write();
  return assemble(SERVICES, [{ name: "region", parameters: 2, results: 1, ...translation.frame.finish() }]);
}
