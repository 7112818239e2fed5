import { FLUSH_INTERVAL, type Graphs } from "../graph.ts";
import type { Layout } from "../layout.ts";
import type { KernelPlan } from "../types.ts";
import { FIXED_EXP_FUNCTIONS } from "./fixed-exp.ts";
import { INPUT_LOCALS, inputLoop } from "./input.ts";
import { type Surroundings, vectorConstant } from "./instructions.ts";
import { type Block, selectInstructions } from "./select.ts";
import { type UsualStep, usualStep } from "./usual.ts";
import { FENCE_GLOBAL, Writer } from "./writer.ts";

// Throughout, $at is the address of a vector of neurons in a core's first column, and $end that of the
// first neuron beyond the core's count.

const advance = (bytes: number) => `(local.tee $at (i32.add (local.get $at) (i32.const ${bytes})))`;
const NEXT_VECTOR = advance(16);
const integerShape = ({ width }: Layout) => (width === 8 ? "i64x2" : "i32x4");

/** From this many neurons on, the usual step takes two vectors at a time, whose long chains then overlap. */
const PAIRED_FROM = 64;

/** The text of a kernel's module. It holds numbers and fixed words only, never a user's text. */
export function moduleText(plan: KernelPlan, layout: Layout, graphs: Graphs): string {
  const around: Surroundings = {
    neuron: "(local.get $at)",
    offset: 0,
    ring: "(local.get $ring)",
    exactWeights: plan.exactWeights,
    constant: vectorConstant,
  };
  const general = selectInstructions(graphs.step);
  const usual = usualStep(graphs, general);
  const offsets = plan.capacity >= PAIRED_FROM ? [0, 16] : [0];
  const functions = [
    updateFunction(plan, layout, graphs, usual && 16 * offsets.length, new Writer(around)),
    stepFunction(layout, general, selectInstructions(graphs.onSpike), new Writer(around)),
    usual
      ? usualFunction(
          layout,
          usual,
          offsets.map((offset) => new Writer({ ...around, offset })),
        )
      : "",
  ].join("\n");
  return `(module
    (import "core" "memory" (memory 0))
    (import "core" "tables" (global $tables i32))
    ${FENCE_GLOBAL}
    ${functions}
    ${functions.includes("(call $exp") ? FIXED_EXP_FUNCTIONS : ""})`;
}

/** `usualBytes` is how much of a column `$usual` takes at a time, if there is that function. */
function updateFunction(
  plan: KernelPlan,
  layout: Layout,
  graphs: Graphs,
  usualBytes: number | undefined,
  writer: Writer,
): string {
  const inputs = graphs.onInput.map(({ receptor, graph }) => inputLoop(plan, receptor, graph, writer));
  const flush =
    graphs.flush &&
    `(if (i32.eqz (i32.and (local.get $tick) (i32.const ${FLUSH_INTERVAL - 1}))) (then
      (local.set $at (local.get $core))
      (loop $vectors
        ${writer.store(selectInstructions(graphs.flush).stores)}
        (br_if $vectors (i32.lt_u ${NEXT_VECTOR} (local.get $end))))))`;
  const stepUntil = (stop: string) =>
    `(local.set $out (call $step (local.get $at) ${stop} (local.get $core) (local.get $end) (local.get $out)))`;
  const steps = usualBytes
    ? `(loop $stretches
        (if (i32.lt_u (local.tee $at (call $usual (local.get $at) (local.get $end))) (local.get $end)) (then
          (local.set $stop (i32.add (local.get $at) (i32.const ${usualBytes})))
          ${stepUntil("(select (local.get $stop) (local.get $end) (i32.lt_u (local.get $stop) (local.get $end)))")}
          (br_if $stretches (i32.lt_u (local.tee $at (local.get $stop)) (local.get $end))))))`
    : stepUntil("(local.get $end)");
  return `(func (export "update")
    (param $core i32) (param $slot i32) (param $count i32) (param $spikes i32) (param $tick i32) (result i32)
    (local $at i32) (local $end i32) (local $out i32) (local $stop i32) ${INPUT_LOCALS} ${writer.locals}
    (if (i32.eqz (local.get $count)) (then (return (i32.const 0))))
    (local.set $end (i32.add (local.get $core) (i32.mul (local.get $count) (i32.const ${layout.width}))))
    ${inputs.join("\n")}
    ${flush ?? ""}
    (local.set $at (local.get $core))
    (local.set $out (local.get $spikes))
    ${steps}
    (i32.shr_u (i32.sub (local.get $out) (local.get $spikes)) (i32.const 2)))`;
}

/** Runs `then` if a bit of `lanes` is set for a neuron below the count, with those bits in `$lanes`. */
function ifAnyNeuron({ width }: Layout, lanes: string, then: string): string {
  const left = `(i32.div_u (i32.sub (local.get $end) (local.get $at)) (i32.const ${width}))`;
  return `(if (local.tee $lanes ${lanes}) (then
    (if (i32.lt_u ${left} (i32.const 8)) (then
      (local.set $lanes (i32.and (local.get $lanes) (i32.sub (i32.shl (i32.const 1) ${left}) (i32.const 1))))))
    (if (local.get $lanes) (then ${then}))))`;
}

/** Steps the vectors from `$at` until `$stop`, at least one. Appends spikes at `$out`, and returns its new value. */
function stepFunction(layout: Layout, step: Block, onSpike: Block, writer: Writer): string {
  const fired = step.fired ?? step.code.constant("mask", 0);
  const body = `${writer.compute([fired, ...step.stores.map(({ value }) => value)])}\n${writer.store(step.stores)}`;
  const spike = `${writer.store(onSpike.stores, writer.get(fired))}
    (loop $spikes
      (i32.store (local.get $out) (i32.add (i32.ctz (local.get $lanes))
        (i32.div_u (i32.sub (local.get $at) (local.get $core)) (i32.const ${layout.width}))))
      (local.set $out (i32.add (local.get $out) (i32.const 4)))
      (br_if $spikes (local.tee $lanes (i32.and (local.get $lanes) (i32.sub (local.get $lanes) (i32.const 1))))))`;
  return `(func $step (param $at i32) (param $stop i32) (param $core i32) (param $end i32) (param $out i32) (result i32)
    (local $lanes i32) ${writer.locals}
    (loop $vectors
      ${body}
      ${ifAnyNeuron(layout, `(${integerShape(layout)}.bitmask ${writer.get(fired)})`, spike)}
      (br_if $vectors (i32.lt_u ${NEXT_VECTOR} (local.get $stop))))
    (local.get $out))`;
}

/** Steps vectors from `$at`, one for each writer at a time. Returns the address of the first that it leaves to `$step`. */
function usualFunction(layout: Layout, { stores, unusual }: UsualStep, writers: Writer[]): string {
  const computed = writers.map((writer) => writer.compute([unusual, ...stores.map(({ value }) => value)]));
  const flags = writers.map((writer) => writer.get(unusual));
  const shape = integerShape(layout);
  const lanes = flags.map(
    (flag, i) =>
      `(i32.shl (${shape}.bitmask (${shape}.ne ${flag} (v128.const i64x2 0 0))) (i32.const ${(16 * i) / layout.width}))`,
  );
  return `(func $usual (param $at i32) (param $end i32) (result i32)
    (local $lanes i32) ${writers.map(({ locals }) => locals).join(" ")}
    (loop $vectors
      ${computed.join("\n")}
      (if (v128.any_true ${flags.reduce((a, b) => `(v128.or ${a} ${b})`)}) (then
        ${ifAnyNeuron(
          layout,
          lanes.reduce((a, b) => `(i32.or ${a} ${b})`),
          "(return (local.get $at))",
        )}))
      ${writers.map((writer) => writer.store(stores)).join("\n")}
      (br_if $vectors (i32.lt_u ${advance(16 * writers.length)} (local.get $end))))
    (local.get $at))`;
}
