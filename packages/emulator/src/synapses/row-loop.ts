import { compile } from "watr";
import type { Setup } from "../engine/setup.ts";
import { WORDS } from "../timing/counters.ts";

/** A row's header word holds its length below these bits and its kind above. */
export const LENGTH_BITS = 12;
export const LONGEST_ROW = (1 << LENGTH_BITS) - 1;

/**
 * A *kind* describes all rows of one projection on one core, direct or delayed, in these 32-bit fields.
 * The first four are the vector that each row adds to its core's counters. `saturations` takes two.
 */
export const KIND = { ring: 4, mask: 5, slotShift: 6, counters: 7, saturations: 8, slot: 10, words: 12 };

/** Adds the rows from address `start` to `end` into their ring buffers, for a spike of `tick`. */
export type RowLoop = (start: number, end: number, tick: number, kinds: number, counters: number) => void;

const field = (name: keyof typeof KIND): string => `(i32.load offset=${4 * KIND[name]} (local.get $kind))`;

const ROW_LOOP = `(module
  (import "env" "memory" (memory 1))
  (func (export "rows") (param $at i32) (param $end i32) (param $tick i32) (param $kinds i32) (param $counters i32)
    (local $word i32) (local $kind i32) (local $rowEnd i32) (local $ring i32) (local $mask i32)
    (local $now i32) (local $entry i32) (local $sum i32)
    (loop $rows
      (local.set $word (i32.load (local.get $at)))
      (local.set $kind (i32.add (local.get $kinds)
        (i32.mul (i32.shr_u (local.get $word) (i32.const ${LENGTH_BITS})) (i32.const ${4 * KIND.words}))))
      (local.set $word (i32.and (local.get $word) (i32.const ${LONGEST_ROW})))
      (local.set $rowEnd (i32.add (local.get $at) (i32.shl (local.get $word) (i32.const 2))))
      (local.set $entry (i32.add (local.get $counters) ${field("counters")}))
      (v128.store (local.get $entry) (i32x4.add (v128.load (local.get $entry))
        (i32x4.replace_lane ${WORDS} (v128.load (local.get $kind)) (local.get $word))))
      (local.set $ring ${field("ring")})
      (local.set $mask ${field("mask")})
      (local.set $now (i32.shl (local.get $tick) ${field("slotShift")}))
      (loop $words
        (local.set $word (i32.load offset=4 (local.get $at)))
        (local.set $entry (i32.add (local.get $ring)
          (i32.shl (i32.and (i32.add (local.get $word) (local.get $now)) (local.get $mask)) (i32.const 1))))
        (local.set $sum (i32.add (i32.load16_u (local.get $entry)) (i32.shr_u (local.get $word) (i32.const 16))))
        (if (i32.gt_u (local.get $sum) (i32.const 0xffff)) (then
          (local.set $sum (i32.const 0xffff))
          (i64.store offset=${4 * KIND.saturations} (local.get $kind)
            (i64.add (i64.load offset=${4 * KIND.saturations} (local.get $kind)) (i64.const 1)))))
        (i32.store16 (local.get $entry) (local.get $sum))
        (br_if $words (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $rowEnd))))
      (br_if $rows (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))))`;

export function loadRowLoop({ arena, kernelCache }: Setup): RowLoop {
  const module = kernelCache.get("rows") ?? new WebAssembly.Module(compile(ROW_LOOP) as BufferSource);
  kernelCache.set("rows", module);
  return new WebAssembly.Instance(module, { env: { memory: arena.memory } }).exports.rows as RowLoop;
}
