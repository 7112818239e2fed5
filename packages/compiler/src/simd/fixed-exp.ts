import { FIXED_EXP } from "@vspin/cells";

const { lowest, highest, whole, quadratic, rounding } = FIXED_EXP;

/** `fixedExp` of the cells package, as s16.15, for one lane. */
export const FIXED_EXP_FUNCTIONS = `
;; x less its rounded product with a u0.32 share. x has up to 50 bits, so its two words are multiplied apart.
(func $shrink (param $x i64) (param $share i64) (result i64)
  (i64.sub (local.get $x) (i64.add
    (i64.mul (i64.shr_u (local.get $x) (i64.const 32)) (local.get $share))
    (i64.shr_u
      (i64.add (i64.mul (i64.and (local.get $x) (i64.const 0xffffffff)) (local.get $share)) (i64.const ${rounding}))
      (i64.const 32)))))
(func $exp (param $raw i32) (result i32) (local $whole i32) (local $rest i32) (local $x i64) (local $y i64)
  (if (i32.gt_s (local.get $raw) (i32.const ${highest})) (then (return (i32.const 0x7fffffff))))
  (if (i32.lt_s (local.get $raw) (i32.const ${lowest})) (then (return (i32.const 0))))
  (local.set $whole (i32.shr_s (i32.add (local.get $raw) (i32.const 32767)) (i32.const 15)))
  (local.set $rest (i32.sub (i32.shl (local.get $whole) (i32.const 15)) (local.get $raw)))
  (local.set $x (i64.load
    (i32.add (global.get $tables) (i32.shl (i32.add (local.get $whole) (i32.const 13)) (i32.const 3)))))
  (if (local.get $rest) (then
    (local.set $x (call $shrink (local.get $x) (i64.load offset=${8 * whole.length}
      (i32.add (global.get $tables) (i32.shl (i32.shr_u (local.get $rest) (i32.const 11)) (i32.const 3))))))
    (local.set $y (i64.extend_i32_u (i32.shl (i32.and (local.get $rest) (i32.const 2047)) (i32.const 17))))
    (local.set $x (call $shrink (local.get $x) (i64.add (i64.const ${quadratic[0]}) (i64.shr_u
      (i64.mul (local.get $y) (i64.sub (i64.const ${quadratic[1]})
        (i64.shr_u (i64.mul (i64.const ${quadratic[2]}) (local.get $y)) (i64.const 32))))
      (i64.const 32)))))))
  (local.set $x (i64.shr_u (local.get $x) (i64.const 17)))
  (i32.wrap_i64 (select (local.get $x) (i64.const 0x7fffffff) (i64.lt_u (local.get $x) (i64.const 0x7fffffff)))))`;
