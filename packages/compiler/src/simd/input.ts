import type { Graph } from "../graph.ts";
import type { KernelPlan } from "../types.ts";
import type { Instruction } from "./code.ts";
import { type Block, selectInstructions } from "./select.ts";
import type { Writer } from "./writer.ts";

/** One 64-bit word has a bit for each vector of four among this many entries. */
export const CHUNK = 256;

/** By the number of bytes to clear. */
const CLEAR: Record<number, string> = {
  4: "(i32.store (local.get $ring) (i32.const 0))",
  8: "(i64.store (local.get $ring) (i64.const 0))",
  16: "(v128.store (local.get $ring) (v128.const i64x2 0 0))",
};

/** With more than this share of the vectors busy, taking them all is quicker than picking. */
const DENSE_SHARE = 0.6;

export const INPUT_LOCALS = "(local $ring i32) (local $first i32) (local $vector i32) (local $busy i64)";

/** Takes in and clears one receptor's ring-buffer entries. Uses `$core`, `$end`, `$slot` and `$at`. */
export function inputLoop(plan: KernelPlan, receptor: number, graph: Graph, writer: Writer): string {
  const entryBytes = plan.exactWeights ? 8 : 2;
  const vectorBytes = entryBytes * (plan.arithmetic === "float64" ? 2 : 4);
  const start = `(i32.add (local.get $slot) (i32.const ${receptor * plan.ringStride * entryBytes}))`;
  const body = `${takeVector(graph, writer)}\n${CLEAR[vectorBytes]}`;
  const seek = (vector: string) => `
    (local.set $at (i32.add (local.get $core) (i32.shl ${vector} (i32.const 4))))
    (local.set $ring (i32.add ${start} (i32.mul ${vector} (i32.const ${vectorBytes}))))`;
  const takeTheRest = `(loop $vectors
    ${body}
    (local.set $ring (i32.add (local.get $ring) (i32.const ${vectorBytes})))
    (br_if $vectors (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))`;
  if (plan.arithmetic === "float64") return `${seek("(i32.const 0)")} ${takeTheRest}`;

  // Most entries are zero in most networks, so only the vectors with input are visited.
  const entries = Math.min(plan.capacity, CHUNK);
  return `
    (local.set $first (i32.const 0))
    (block $taken (loop $chunks
      ${seek("(local.get $first)")}
      (br_if $taken (i32.ge_u (local.get $at) (local.get $end)))
      (local.set $busy ${busyVectors(entries)})
      (if (i64.gt_u (i64.popcnt (local.get $busy)) (i64.const ${Math.ceil((DENSE_SHARE * entries) / 4)}))
        (then ${takeTheRest} (br $taken)))
      (if (i64.ne (local.get $busy) (i64.const 0)) (then (loop $vectors
        (local.set $vector (i32.add (local.get $first) (i32.wrap_i64 (i64.ctz (local.get $busy)))))
        ${seek("(local.get $vector)")}
        ${body}
        (br_if $vectors (i64.ne (i64.const 0)
          (local.tee $busy (i64.and (local.get $busy) (i64.sub (local.get $busy) (i64.const 1)))))))))
      (local.set $first (i32.add (local.get $first) (i32.const ${CHUNK / 4})))
      ${plan.capacity > CHUNK ? "(br $chunks)" : ""}))`;
}

/** Lanes without input are masked out, unless an entry of zero leaves them as they are anyway. */
export function inputBlock(graph: Graph): { stores: Block["stores"]; hasInput?: Instruction } {
  const { code, stores } = selectInstructions(graph);
  const ring = graph.nodes.find(({ op }) => op === "ring");
  if (ring === undefined || selectInstructions(graph, { entry: 0 }).stores.length === 0) return { stores };
  const isZero = code.make("eq", "mask", [code.make("ring", ring.type, []), code.constant(ring.type, 0)]);
  return { stores, hasInput: code.make("not", "mask", [isZero]) };
}

function takeVector(graph: Graph, writer: Writer): string {
  const { stores, hasInput } = inputBlock(graph);
  if (!hasInput) return writer.store(stores);
  return `${writer.compute([hasInput])}\n${writer.store(stores, writer.get(hasInput))}`;
}

/** Saturating narrows keep what is not zero from becoming zero, and leave one byte for four entries. */
function busyVectors(entries: number): string {
  const zero = "(v128.const i64x2 0 0)";
  const narrowed = (from: number, length: number): string => {
    if (from >= entries) return zero;
    if (length === 8) return `(v128.load offset=${2 * from} (local.get $ring))`;
    const halves = `${narrowed(from, length / 2)} ${narrowed(from + length / 2, length / 2)}`;
    return length === 32 ? `(i16x8.narrow_i32x4_s ${halves})` : `(i8x16.narrow_i16x8_s ${halves})`;
  };
  return Array.from({ length: Math.ceil(entries / 64) }, (_, group) => {
    const bits = `(i32.xor (i8x16.bitmask (i8x16.eq ${narrowed(64 * group, 64)} ${zero})) (i32.const 0xffff))`;
    return `(i64.shl (i64.extend_i32_u ${bits}) (i64.const ${16 * group}))`;
  }).reduce((low, high) => `(i64.or ${low} ${high})`);
}
