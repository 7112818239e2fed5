import assemble from "watr/compile";
import type { Setup } from "../engine/setup.ts";
import { COUNTERS, WORDS } from "../timing/counters.ts";
import { LENGTH_BITS, LONGEST_ROW } from "./row-store.ts";

/** A *charge* is the vector that one row of a kind adds to its core's counters, then where those lie. */
export const CHARGE_WORDS = 2 * COUNTERS;

/** The two inner loops of ideal timing. All arguments are addresses. */
export interface WordLoops {
  /** Charges the rows whose headers lie from `start` up to `end`, of which there is at least one. */
  charge(start: number, end: number, charges: number, counters: number): void;
  /**
   * Adds each word's weight to the 16-bit entry that its low half picks from `entries`, saturating.
   * Lists the words that were clamped at `clamped`, and returns their number.
   */
  add(start: number, end: number, entries: number, clamped: number): number;
}

/** Words that are loaded before any is stored, which lets their entries' cache misses overlap. */
const GROUP = 4;

const load = (i: number): string => `(local.set $word${i} (i32.load offset=${4 * i} (local.get $at)))`;

const sum = (i: number): string => `
  (local.set $entry (i32.add (local.get $entries) (i32.shl (i32.and (local.get $word${i}) (i32.const 0xffff)) (i32.const 1))))
  (local.set $sum (i32.add (i32.load16_u (local.get $entry)) (i32.shr_u (local.get $word${i}) (i32.const 16))))`;

const NEXT_WORD = "(local.set $at (i32.add (local.get $at) (i32.const 4)))";

/** Leaves at the first word that would saturate, so that no branch is taken for the others. */
const addOrLeave = (i: number): string => `${sum(i)}
  (br_if $saturates (i32.gt_u (local.get $sum) (i32.const 0xffff)))
  (i32.store16 (local.get $entry) (local.get $sum)) ${NEXT_WORD}`;

const CLAMP = `${load(0)} ${sum(0)}
  (i32.store16 (local.get $entry) (i32.const 0xffff))
  (i32.store (i32.add (local.get $clamped) (i32.shl (local.get $count) (i32.const 2))) (local.get $word0))
  (local.set $count (i32.add (local.get $count) (i32.const 1))) ${NEXT_WORD}`;

function addLoop(words: number): string {
  const each = Array.from({ length: words }, (_, i) => i);
  return `(block $done (loop $next
    (br_if $done (i32.lt_u (i32.sub (local.get $end) (local.get $at)) (i32.const ${4 * words})))
    ${each.map(load).join("")} ${each.map(addOrLeave).join("")}
    (br $next)))`;
}

const moduleText = (): string => `(module
  (import "env" "memory" (memory 1))
  (func (export "charge") (param $at i32) (param $end i32) (param $charges i32) (param $counters i32)
    (local $header i32) (local $charge i32) (local $own i32)
    (loop $rows
      (local.set $header (i32.load (local.get $at)))
      (local.set $charge (i32.add (local.get $charges)
        (i32.mul (i32.shr_u (local.get $header) (i32.const ${LENGTH_BITS})) (i32.const ${4 * CHARGE_WORDS}))))
      (local.set $own (i32.add (local.get $counters) (i32.load offset=${4 * COUNTERS} (local.get $charge))))
      (v128.store (local.get $own) (i32x4.add (v128.load (local.get $own))
        (i32x4.replace_lane ${WORDS} (v128.load (local.get $charge)) (i32.and (local.get $header) (i32.const ${LONGEST_ROW})))))
      (br_if $rows (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end)))))
  (func (export "add") (param $at i32) (param $end i32) (param $entries i32) (param $clamped i32) (result i32)
    (local $entry i32) (local $sum i32) (local $count i32)
    ${Array.from({ length: GROUP }, (_, i) => `(local $word${i} i32)`).join(" ")}
    (loop $resume
      (block $saturates ${addLoop(GROUP)} ${addLoop(1)} (return (local.get $count)))
      ${CLAMP}
      (br $resume))
    (unreachable)))`;

export function loadWordLoops({ arena, kernelCache }: Setup): WordLoops {
  const module = kernelCache.get("words") ?? new WebAssembly.Module(assemble(moduleText()) as BufferSource);
  kernelCache.set("words", module);
  return new WebAssembly.Instance(module, { env: { memory: arena.memory } }).exports as unknown as WordLoops;
}
