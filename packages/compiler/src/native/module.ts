import { FLUSH_INTERVAL, type Graph, type Graphs } from "../graph.ts";
import { type Layout, roundUp, STRIDE_BYTES } from "../layout.ts";
import type { Instruction } from "../simd/code.ts";
import { CHUNK, inputBlock } from "../simd/input.ts";
import { type Block, selectInstructions } from "../simd/select.ts";
import { type UsualStep, usualStep } from "../simd/usual.ts";
import type { KernelPlan } from "../types.ts";
import { constantText, instructionText } from "./instructions.ts";
import { PRELUDE } from "./prelude.ts";

// Throughout, `at` points to a vector of neurons in a core's first column, and `end` to the first neuron beyond the count.

/** Writes one block's statements, for neighbouring vectors in turns, so that their long chains overlap. */
class Writer {
  readonly offsets: number[];
  private readonly exactWeights: boolean;
  private readonly computed = new Map<Instruction, number>();

  constructor({ exactWeights }: KernelPlan, offsets = [0]) {
    this.offsets = offsets;
    this.exactWeights = exactWeights;
  }

  get(instruction: Instruction, offset = 0): string {
    if (instruction.op === "constant") return constantText(instruction.type, instruction.n);
    return `x${this.computed.get(instruction)}_${offset}`;
  }

  compute(roots: Instruction[]): string {
    const { computed, exactWeights } = this;
    const needed = new Set(roots);
    for (const instruction of needed) for (const arg of instruction.args) needed.add(arg);
    return [...needed]
      .filter((instruction) => instruction.op !== "constant" && !computed.has(instruction))
      .sort((a, b) => a.id - b.id)
      .flatMap((instruction) => {
        computed.set(instruction, computed.size);
        return this.offsets.map((offset) => {
          const operands = instruction.args.map((arg) => this.get(arg, offset));
          return `U ${this.get(instruction, offset)} = ${instructionText(instruction, operands, { offset, exactWeights })};`;
        });
      })
      .join("\n");
  }

  /** With a mask, only its lanes change. */
  store(stores: Block["stores"], mask?: string): string {
    const computed = this.compute(stores.map(({ value }) => value));
    const stored = stores.flatMap(({ offset: column, value }) =>
      this.offsets.map((offset) => {
        const [place, vector] = [`*(U *)(at + ${column + offset})`, this.get(value, offset)];
        return `${place} = ${mask ? `choose(${mask}, ${vector}, ${place})` : vector};`;
      }),
    );
    return [computed, ...stored].join("\n");
  }
}

/** A spike reaches neurons all over a population, so a chunk of entries has no input at all, or some in most vectors. */
function inputLoop(
  plan: KernelPlan,
  { width }: Layout,
  bytes: number,
  receptor: number,
  graph: Graph,
): string {
  const entryBytes = plan.exactWeights ? 8 : 2;
  const ringBytes = (bytes * entryBytes) / width;
  const chunk = Math.min(CHUNK, plan.ringStride, roundUp(plan.capacity, bytes / 2));
  const vectors = Array.from({ length: (chunk * entryBytes) / bytes }, (_, index) => `((U *)ring)[${index}]`);
  const { stores, hasInput } = inputBlock(graph);
  const writer = new Writer(plan);
  return `for (char *first = core; first < end; first += ${chunk * width}) {
    char *ring = slot + ${receptor * plan.ringStride * entryBytes} + (u64)(first - core) * ${entryBytes} / ${width};
    ${vectors.length > 0 ? `if (!any(${vectors.join(" | ")})) continue;` : ""}
    char *stop = first + ${chunk * width} < end ? first + ${chunk * width} : end;
    for (char *at = first; at < stop; at += BYTES, ring += ${ringBytes}) {
      ${writer.compute(hasInput ? [hasInput] : [])}
      ${writer.store(stores, hasInput && writer.get(hasInput))}
      __builtin_memset(ring, 0, ${ringBytes});
    }
  }`;
}

/** Steps the vectors until `stop`, and appends their spikes at `out`. Spare lanes are reset too when they fire. */
function stepFunction(plan: KernelPlan, { width }: Layout, step: Block, onSpike: Block): string {
  const writer = new Writer(plan);
  const fired = step.fired ?? step.code.constant("mask", 0);
  return `static __attribute__((noinline)) u32 *step(char *at, char *stop, char *core, char *end, u32 *out, const char *tables) {
    for (; at < stop; at += BYTES) {
      ${writer.compute([fired, ...step.stores.map(({ value }) => value)])}
      ${writer.store(step.stores)}
      U fired = ${writer.get(fired)};
      if (__builtin_expect(!any(fired), 1)) continue;
      ${writer.store(onSpike.stores, "fired")}
      for (u32 byte = 0; byte < BYTES && at + byte < end; byte += ${width})
        if (fired[byte / 4]) *out++ = (at + byte - core) / ${width};
    }
    return out;
  }`;
}

function usualLoop({ stores, guards }: UsualStep, writer: Writer, groupBytes: number): string {
  const computed = writer.compute([...[...guards.values()].flat(), ...stores.map(({ value }) => value)]);
  const failures = [...guards].map(([bits, tests]) => {
    const vectors = writer.offsets.flatMap((offset) => tests.map((test) => writer.get(test, offset)));
    return `((${vectors.join(" | ")}) & ${constantText("i32", bits)})`;
  });
  return `for (char *at = core; at < end; at += ${groupBytes}) {
    ${computed}
    if (__builtin_expect(any(${failures.join(" | ")}), 0)) {
      out = step(at, at + ${groupBytes}, core, end, out, tables);
      continue;
    }
    ${writer.store(stores)}
  }`;
}

/**
 * Moves the constant vectors into a table that the compiler cannot see through. Given the numbers themselves, GCC builds
 * them again in every turn of a loop, in three instructions each.
 */
function withConstantTable(functions: string): string {
  const constants = [...new Set(functions.match(/all\(0x(?!0{16})\w+\)/g))];
  const rows = constants.map((text) => `{[0 ... BYTES / 8 - 1] = ${text.slice("all".length)}}`);
  return `__attribute__((visibility("hidden"), aligned(64))) u64 constants[][BYTES / 8] = {${[...rows, "{0}"]}};
  ${constants.reduce((code, text, row) => code.replaceAll(text, `(*(U *)constants[${row}])`), functions)}`;
}

/** No wider than a receptor's entries, so that a vector never takes in those of the next. */
function vectorBytes({ ringStride }: KernelPlan, { width }: Layout, hostBytes: number): number {
  return Math.min(hostBytes, ringStride * width);
}

/**
 * A plan's tick in C, as `u32 run(char *memory, const u32 *args)`. The arguments are those of `Kernel.update`, and then the
 * tables' address. It holds numbers and fixed words only, never a user's text.
 */
export function kernelSource(plan: KernelPlan, layout: Layout, graphs: Graphs, hostBytes: number): string {
  const bytes = vectorBytes(plan, layout, hostBytes);
  const general = selectInstructions(graphs.step);
  const usual = usualStep(graphs, general);
  const vectors = Math.ceil((plan.capacity * layout.width) / bytes);
  const together = Math.min(usual && usual.cost < 120 ? 3 : 2, Math.floor(STRIDE_BYTES / bytes), vectors);
  const offsets = Array.from({ length: together }, (_, vector) => vector * bytes);
  const flush =
    graphs.flush &&
    `if (args[4] % ${FLUSH_INTERVAL} == 0) for (char *at = core; at < end; at += BYTES) {
      ${new Writer(plan).store(selectInstructions(graphs.flush).stores)}
    }`;
  const functions = `${stepFunction(plan, layout, general, selectInstructions(graphs.onSpike))}
  static u32 run(char *memory, const u32 *args) {
    char *core = memory + args[0], *slot = memory + args[1], *end = core + ${layout.width} * args[2];
    u32 *spikes = (u32 *)(memory + args[3]), *out = spikes;
    const char *tables = memory + args[5];
    ${graphs.onInput.map(({ receptor, graph }) => inputLoop(plan, layout, bytes, receptor, graph)).join("\n")}
    ${flush ?? ""}
    ${usual ? usualLoop(usual, new Writer(plan, offsets), together * bytes) : "out = step(core, end, core, end, out, tables);"}
    return out - spikes;
  }`;
  return `#define BYTES ${bytes}\n${PRELUDE}\n${withConstantTable(functions)}`;
}
