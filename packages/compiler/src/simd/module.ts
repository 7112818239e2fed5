import { FLUSH_INTERVAL, type Graphs } from "../graph.ts";
import type { Layout } from "../layout.ts";
import type { KernelPlan } from "../types.ts";
import { FIXED_EXP_FUNCTIONS } from "./fixed-exp.ts";
import { INPUT_LOCALS, inputLoop } from "./input.ts";
import { type Surroundings, vectorConstant } from "./instructions.ts";
import { type Block, selectInstructions } from "./select.ts";
import { type UsualStep, usualStep } from "./usual.ts";
import { Writer } from "./writer.ts";

// Throughout, $at is the address of a vector of neurons in a core's first column, and $end that of the
// first neuron beyond the core's count.

const NEXT_VECTOR = "(local.tee $at (i32.add (local.get $at) (i32.const 16)))";

/** The text of a kernel's module. It holds numbers and fixed words only, never a user's text. */
export function moduleText(plan: KernelPlan, layout: Layout, graphs: Graphs): string {
  const around: Surroundings = {
    neuron: "(local.get $at)",
    ring: "(local.get $ring)",
    exactWeights: plan.exactWeights,
    constant: vectorConstant,
  };
  const general = selectInstructions(graphs.step);
  const usual = usualStep(graphs.step, general);
  const functions = [
    updateFunction(plan, layout, graphs, usual !== undefined, new Writer(around)),
    stepFunction(layout, general, selectInstructions(graphs.onSpike), new Writer(around)),
    usual ? usualFunction(layout, usual, new Writer(around)) : "",
  ].join("\n");
  return `(module
    (import "core" "memory" (memory 0))
    (import "core" "tables" (global $tables i32))
    ${functions}
    ${functions.includes("(call $exp") ? FIXED_EXP_FUNCTIONS : ""})`;
}

function updateFunction(
  plan: KernelPlan,
  layout: Layout,
  graphs: Graphs,
  hasUsual: boolean,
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
  const steps = hasUsual
    ? `(loop $stretches
        (if (i32.lt_u (local.tee $at (call $usual (local.get $at) (local.get $end))) (local.get $end)) (then
          ${stepUntil("(local.get $at)")}
          (br_if $stretches (i32.lt_u ${NEXT_VECTOR} (local.get $end))))))`
    : stepUntil("(local.get $end)");
  return `(func (export "update")
    (param $core i32) (param $slot i32) (param $count i32) (param $spikes i32) (param $tick i32) (result i32)
    (local $at i32) (local $end i32) (local $out i32) ${INPUT_LOCALS} ${writer.locals}
    (if (i32.eqz (local.get $count)) (then (return (i32.const 0))))
    (local.set $end (i32.add (local.get $core) (i32.mul (local.get $count) (i32.const ${layout.width}))))
    ${inputs.join("\n")}
    ${flush ?? ""}
    (local.set $at (local.get $core))
    (local.set $out (local.get $spikes))
    ${steps}
    (i32.shr_u (i32.sub (local.get $out) (local.get $spikes)) (i32.const 2)))`;
}

/** Runs `then` if the mask holds for a neuron below the count, with a bit for each such in `$lanes`. */
function ifAnyNeuron({ width }: Layout, mask: string, then: string): string {
  const left = `(i32.div_u (i32.sub (local.get $end) (local.get $at)) (i32.const ${width}))`;
  return `(if (local.tee $lanes (${width === 8 ? "i64x2" : "i32x4"}.bitmask ${mask})) (then
    (if (i32.lt_u ${left} (i32.const 4)) (then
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
      ${ifAnyNeuron(layout, writer.get(fired), spike)}
      (br_if $vectors (i32.lt_u ${NEXT_VECTOR} (local.get $stop))))
    (local.get $out))`;
}

/** Steps vectors from `$at`, and returns the address of the first that it must leave to `$step`, unchanged. */
function usualFunction(layout: Layout, { stores, unusual }: UsualStep, writer: Writer): string {
  const computed = writer.compute([unusual, ...stores.map(({ value }) => value)]);
  return `(func $usual (param $at i32) (param $end i32) (result i32)
    (local $lanes i32) ${writer.locals}
    (loop $vectors
      ${computed}
      ${ifAnyNeuron(layout, writer.get(unusual), "(return (local.get $at))")}
      ${writer.store(stores)}
      (br_if $vectors (i32.lt_u ${NEXT_VECTOR} (local.get $end))))
    (local.get $at))`;
}
