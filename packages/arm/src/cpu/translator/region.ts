import { ALWAYS } from "../isa/conditions.ts";
import type { Decoder, Instruction } from "../isa/decoder.ts";
import type { Place, Program } from "./program.ts";

/** Bounds V8's time to compile a region. A label must also fit a byte of an entry. */
const MOST_INSTRUCTIONS = 700;
const MOST_ENTRIES = 120;

/** Code that becomes one function: what can be reached from a place without a call, as far as it has been seen to run. */
export interface Region {
  isThumb: boolean;
  /** By ascending address. */
  instructions: Map<number, Instruction>;
  /** The checkpoints at which it can be entered, ascending. */
  entries: number[];
  /** The targets of its forward branches. */
  joins: Set<number>;
}

export function findRegion(program: Program, start: Place, decoder: Decoder): Region {
  const isThumb = (start & 1) === 1;
  const width = isThumb ? 2 : 4;
  const found = new Map<number, Instruction>();
  const entries = new Set([start & ~1]);
  const joins = new Set<number>();
  const waiting = [start & ~1];
  for (const first of waiting) {
    for (let address = first; !found.has(address); address += width) {
      const isFull = found.size >= MOST_INSTRUCTIONS || entries.size >= MOST_ENTRIES;
      const instruction = isFull ? undefined : program.instruction(address, isThumb, decoder);
      if (!instruction) break;
      found.set(address, instruction);
      const { flow, offset, condition } = instruction;
      if (flow === "branch") {
        (offset > 0 ? joins : entries).add(address + offset);
        waiting.push(address + offset);
      }
      if (flow === "call" || flow === "control") entries.add(address + width);
      else if (flow !== "next" && condition === ALWAYS) break;
    }
  }
  return {
    isThumb,
    instructions: new Map([...found].sort(([a], [b]) => a - b)),
    entries: [...entries].filter((address) => found.has(address)).sort((a, b) => a - b),
    joins: new Set([...joins].filter((address) => found.has(address))),
  };
}

/**
 * Cuts a region into stretches that are entered only at their start, so that each can be a WebAssembly loop. Gives the
 * starts, ascending: the entries, and the joins that are reached from an earlier stretch.
 */
export function stretchesOf({ instructions, entries, joins }: Region): number[] {
  const starts = new Set(entries);
  const earliestSource = new Map<number, number>();
  for (const [address, { flow, offset }] of instructions) {
    if (flow === "branch" && offset > 0 && !earliestSource.has(address + offset))
      earliestSource.set(address + offset, address);
  }
  let start = 0;
  for (const address of instructions.keys()) {
    if (joins.has(address) && (earliestSource.get(address) as number) < start) starts.add(address);
    if (starts.has(address)) start = address;
  }
  return [...starts].sort((a, b) => a - b);
}
