import type { Instruction } from "./code.ts";
import { instructionText, type Surroundings } from "./instructions.ts";

/** V8 interleaves all independent work in a block, so that beyond about this many instructions little stays in registers. */
const STRETCH = 180;

/** A module needs this if it has a `Writer`'s code. */
export const FENCE_GLOBAL = "(global $fence (mut v128) (v128.const i64x2 0 0))";

/** Writes the instructions of one function into locals, each when it is first needed. */
export class Writer {
  private readonly names = new Map<Instruction, string>();
  private readonly around: Surroundings;

  constructor(around: Surroundings) {
    this.around = around;
  }

  /** The declarations of all locals used so far. */
  get locals(): string {
    return [...this.names.values()].map((name) => `(local ${name} v128)`).join(" ");
  }

  /** The statements that compute `roots` and all they need that is not computed yet, in the order of the equations. */
  compute(roots: Instruction[]): string {
    const needed = new Set(roots);
    for (const instruction of needed) for (const arg of instruction.args) needed.add(arg);
    const list = [...needed]
      .filter((instruction) => instruction.op !== "constant" && !this.names.has(instruction))
      .sort((a, b) => a.id - b.id);
    const stretches = Math.max(1, Math.floor(list.length / STRETCH));
    return Array.from({ length: stretches }, (_, i) => {
      const stretch = list.slice((i * list.length) / stretches, ((i + 1) * list.length) / stretches);
      const statements = stretch.map((instruction) => this.define(instruction));
      return statements.join("\n") + (i < stretches - 1 ? this.fence(stretch) : "");
    }).join("\n");
  }

  get(instruction: Instruction): string {
    if (instruction.op === "constant") return this.around.constant(instruction.type, instruction.n);
    return `(local.get ${this.names.get(instruction)})`;
  }

  /** Computes and stores values. With a mask, only its lanes change. */
  store(stores: { offset: number; value: Instruction }[], mask?: string): string {
    const { neuron } = this.around;
    const computed = this.compute(stores.map(({ value }) => value));
    const stored = stores.map(({ offset: column, value }) => {
      const offset = column + this.around.offset;
      const vector = mask
        ? `(v128.bitselect ${this.get(value)} (v128.load offset=${offset} ${neuron}) ${mask})`
        : this.get(value);
      return `(v128.store offset=${offset} ${neuron} ${vector})`;
    });
    return [computed, ...stored].join("\n");
  }

  private define(instruction: Instruction): string {
    const operands = instruction.args.map((arg) => this.get(arg));
    const name = `$x${this.names.size}_${this.around.offset}`;
    this.names.set(instruction, name);
    return `(local.set ${name} ${instructionText(instruction, operands, this.around)})`;
  }

  /**
   * Keeps V8 from moving a stretch's work past this point: its results are stored, and a branch ends the
   * basic block. No vector has an odd address, so the branch is never taken.
   */
  private fence(stretch: Instruction[]): string {
    const used = new Set(stretch.flatMap(({ args }) => args));
    const results = stretch.filter((instruction) => !used.has(instruction) && instruction.op !== "load");
    return `${results.map((result) => `(global.set $fence ${this.get(result)})`).join("")}
      (if (i32.eq ${this.around.neuron} (i32.const ${2 * this.names.size + 1})) (then (return (i32.const 0))))`;
  }
}
