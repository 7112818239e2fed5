import { V } from "../isa/fields.ts";
import { PC } from "../isa/format.ts";
import { CYCLES, INSTRUCTIONS, PENDING } from "../layout.ts";
import { code, type Value } from "./expressions.ts";
import { access, type Code, get, i32, Op, type Signature, set, unsigned } from "./wasm.ts";

/** What translated code calls, in this order. Each acts on the processor that is running. */
export const SERVICES: Signature[] = [
  { name: "read", parameters: 2, results: 1 },
  { name: "write", parameters: 3, results: 0 },
  { name: "setControl", parameters: 1, results: 0 },
  { name: "resume", parameters: 1, results: 0 },
];

export function service(name: string): Code {
  return [Op.call, SERVICES.findIndex((signature) => signature.name === name)];
}

/** A region's two parameters, and its first locals. */
export const Local = { block: 0, label: 1, cycles: 2, pending: 3, target: 4 } as const;
/** The registers and four flags follow, and then an instruction's temporaries. */
const FIRST_FIELD = 5;
const FIRST_TEMPORARY = FIRST_FIELD + V + 1;

export const stateWord = (index: number): Code => [get(Local.block), access(Op.load, 4 * index)];
export const setStateWord = (index: number, value: Value): Code => [
  get(Local.block),
  code(value),
  access(Op.store, 4 * index),
];

/** The function that a region becomes, while it is written: its code, its open labels and its locals. */
export class Frame {
  readonly body: (number | Code)[] = [];
  /** Cycles and instructions up to here that the code has not yet added. */
  cycles = 0;
  instructions = 0;
  /** The values that `PENDING` may have here. Where there are several, the local says which. */
  pending = [0];
  private readonly labels: unknown[] = [];
  private readonly used = new Set<number>();
  private readonly written = new Set<number>();
  private temporaries = 0;
  private mostTemporaries = 0;

  emit(...parts: (number | Code)[]): void {
    this.body.push(parts);
  }

  open(op: Code, label?: unknown): void {
    this.emit(op);
    this.labels.push(label);
  }

  close(): void {
    this.emit(Op.end);
    this.labels.pop();
  }

  depth(label: unknown): number[] {
    return unsigned(this.labels.length - 1 - this.labels.lastIndexOf(label));
  }

  /** The local that holds a register or a flag. */
  local(index: number, isWritten: boolean): number {
    this.used.add(index);
    if (isWritten) this.written.add(index);
    return FIRST_FIELD + index;
  }

  /** A local that lasts to the end of the instruction. */
  temporary(): number {
    this.mostTemporaries = Math.max(this.mostTemporaries, this.temporaries + 1);
    return FIRST_TEMPORARY + this.temporaries++;
  }

  freeTemporaries(): void {
    this.temporaries = 0;
  }

  addCycles(cycles: Value): void {
    if (cycles !== 0) this.emit(get(Local.cycles), code(cycles), Op.add, set(Local.cycles));
  }

  /** A number that follows from what is pending. */
  byPending(valueFor: (pending: number) => number): Value {
    const [first, ...others] = this.pending;
    return others.reduce<Value>(
      (rest, pending) =>
        valueFor(pending) === valueFor(first)
          ? rest
          : [i32(valueFor(pending)), code(rest), get(Local.pending), i32(pending), Op.eq, Op.select],
      valueFor(first),
    );
  }

  /** Brings the counts and what is pending up to date, on a path that leaves the straight line. */
  settle(): void {
    this.addCycles(this.cycles);
    if (this.instructions > 0)
      this.emit(setStateWord(INSTRUCTIONS, [stateWord(INSTRUCTIONS), i32(this.instructions), Op.add]));
    if (this.pending.length === 1) this.emit(i32(this.pending[0]), set(Local.pending));
  }

  /** Leaves the region for an address. Bit 0 says that this is no checkpoint, and the interpreter must go on. */
  leave(target: Value): void {
    this.emit(code(target), set(Local.target), Op.br, this.depth("exit"));
  }

  /** Leaves the instruction at an address to the interpreter. */
  giveUp(address: number): void {
    this.settle();
    this.leave(address | 1);
  }

  /** The whole function, which gives 1 if the interpreter must go on. */
  finish(): { locals: number; body: Code } {
    const target = get(Local.target);
    return {
      locals: FIRST_TEMPORARY + this.mostTemporaries - 2,
      body: [
        [...this.used].map((index) => [stateWord(index), set(FIRST_FIELD + index)]),
        [stateWord(CYCLES), set(Local.cycles)],
        this.body,
        [...this.written].map((index) => setStateWord(index, get(FIRST_FIELD + index))),
        setStateWord(CYCLES, get(Local.cycles)),
        setStateWord(PENDING, get(Local.pending)),
        setStateWord(PC, [target, i32(~1), Op.and]),
        [target, i32(1), Op.and],
      ],
    };
  }
}
