import type { Instruction } from "./code.ts";
import { instructionText, type Surroundings } from "./instructions.ts";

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
    return [...needed]
      .filter((instruction) => instruction.op !== "constant" && !this.names.has(instruction))
      .sort((a, b) => a.id - b.id)
      .map((instruction) => {
        const text = instructionText(
          instruction,
          instruction.args.map((arg) => this.get(arg)),
          this.around,
        );
        const name = `$x${this.names.size}_${this.around.offset}`;
        this.names.set(instruction, name);
        return `(local.set ${name} ${text})`;
      })
      .join("\n");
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
}
