import { FLUSH_INTERVAL, type Graphs } from "../graph.ts";
import type { Layout } from "../layout.ts";
import type { KernelPlan } from "../types.ts";
import { Constants } from "./constants.ts";
import { FIXED_EXP_FUNCTIONS } from "./fixed-exp.ts";
import { INPUT_LOCALS, inputLoop } from "./input.ts";
import type { Surroundings } from "./instructions.ts";
import { type Block, selectInstructions } from "./select.ts";
import { type UsualStep, usualStep } from "./usual.ts";
import { FENCE_GLOBAL, Writer } from "./writer.ts";

// Throughout, $at is the address of a vector of neurons in a core's first column, and $end that of the
// first neuron beyond the core's count.

const advance = (bytes: number) => `(local.tee $at (i32.add (local.get $at) (i32.const ${bytes})))`;
const NEXT_VECTOR = advance(16);
const integerShape = ({ width }: Layout) => (width === 8 ? "i64x2" : "i32x4");

/** How many vectors the usual step takes at a time, so that their long chains overlap. Each divides `STRIDE_BYTES`. */
function interleaved({ capacity }: KernelPlan, { width }: Layout, { cost }: UsualStep): number {
  const vectors = Math.ceil((capacity * width) / 16);
  if (vectors === 1) return 1;
  // Three are a little quicker than two, unless that means many spare lanes.
  return cost < 120 && (vectors % 3 === 0 || vectors > 32) ? 3 : 2;
}

/** A function's name, parameters and locals, and its statements. */
interface Func {
  head: string;
  body: string;
}

/** The text of a kernel's module. It holds numbers and fixed words only, never a user's text. */
export function moduleText(plan: KernelPlan, layout: Layout, graphs: Graphs): string {
  const constants = new Constants();
  const around: Surroundings = {
    neuron: "(local.get $at)",
    offset: 0,
    ring: "(local.get $ring)",
    exactWeights: plan.exactWeights,
    constant: (type, value) => constants.get(type, value),
  };
  const general = selectInstructions(graphs.step);
  const usual = usualStep(graphs, general);
  const offsets = Array.from({ length: usual ? interleaved(plan, layout, usual) : 0 }, (_, i) => 16 * i);
  const functions = [
    updateFunction(plan, layout, graphs, usual && 16 * offsets.length, new Writer(around)),
    stepFunction(layout, general, selectInstructions(graphs.onSpike), new Writer(around)),
    ...(usual
      ? [
          usualFunction(
            usual,
            offsets.map((offset) => new Writer({ ...around, offset })),
            constants,
          ),
        ]
      : []),
  ]
    .map(({ head, body }) => `(func ${head} ${constants.prologue(body)}\n${body})`)
    .join("\n");
  return `(module
    (import "core" "memory" (memory 0))
    (import "core" "tables" (global $tables i32))
    ${FENCE_GLOBAL}
    ${constants.globals}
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
): Func {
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
  const list = `(i32.add (local.get $core) (i32.const ${layout.unusualList}))`;
  const steps = usualBytes
    ? `(local.set $listEnd (call $usual (local.get $at) (local.get $end) (local.tee $item ${list})))
      (block $done (loop $items
        (br_if $done (i32.eq (local.get $item) (local.get $listEnd)))
        (local.set $at (i32.load (local.get $item)))
        ${stepUntil(`(i32.add (local.get $at) (i32.const ${usualBytes}))`)}
        (local.set $item (i32.add (local.get $item) (i32.const 4)))
        (br $items)))`
    : stepUntil("(local.get $end)");
  const head = `(export "update")
    (param $core i32) (param $slot i32) (param $count i32) (param $spikes i32) (param $tick i32) (result i32)
    (local $at i32) (local $end i32) (local $out i32) (local $item i32) (local $listEnd i32)
    ${INPUT_LOCALS} ${writer.locals}`;
  const body = `
    (if (i32.eqz (local.get $count)) (then (return (i32.const 0))))
    (local.set $end (i32.add (local.get $core) (i32.mul (local.get $count) (i32.const ${layout.width}))))
    ${inputs.join("\n")}
    ${flush ?? ""}
    (local.set $at (local.get $core))
    (local.set $out (local.get $spikes))
    ${steps}
    (i32.shr_u (i32.sub (local.get $out) (local.get $spikes)) (i32.const 2))`;
  return { head, body };
}

/**
 * Steps the vectors from `$at` until `$stop`, at least one. Appends spikes at `$out`, and returns its new value.
 * Spare lanes are reset too when they fire, so that they come back to the usual path.
 */
function stepFunction(layout: Layout, step: Block, onSpike: Block, writer: Writer): Func {
  const fired = step.fired ?? step.code.constant("mask", 0);
  const body = `(loop $vectors
      ${writer.compute([fired, ...step.stores.map(({ value }) => value)])}
      ${writer.store(step.stores)}
      (if (local.tee $lanes (${integerShape(layout)}.bitmask ${writer.get(fired)})) (then
        ${writer.store(onSpike.stores, writer.get(fired))}
        (loop $spikes
          (local.set $neuron (i32.add (local.get $at) (i32.mul (i32.ctz (local.get $lanes)) (i32.const ${layout.width}))))
          (if (i32.lt_u (local.get $neuron) (local.get $end)) (then
            (i32.store (local.get $out) (i32.div_u (i32.sub (local.get $neuron) (local.get $core)) (i32.const ${layout.width})))
            (local.set $out (i32.add (local.get $out) (i32.const 4)))))
          (br_if $spikes (local.tee $lanes (i32.and (local.get $lanes) (i32.sub (local.get $lanes) (i32.const 1))))))))
      (br_if $vectors (i32.lt_u ${NEXT_VECTOR} (local.get $stop))))
    (local.get $out)`;
  const head = `$step (param $at i32) (param $stop i32) (param $core i32) (param $end i32) (param $out i32) (result i32)
    (local $lanes i32) (local $neuron i32) ${writer.locals}`;
  return { head, body };
}

/**
 * Steps vectors from `$at`, one for each writer at a time. Lists at `$item` the addresses of the groups that it leaves to
 * `$step`, and returns the list's end.
 */
function usualFunction({ stores, guards }: UsualStep, writers: Writer[], constants: Constants): Func {
  const roots = [...[...guards.values()].flat(), ...stores.map(({ value }) => value)];
  const computed = writers.map((writer) => writer.compute(roots));
  const any = (vectors: string[]) => vectors.reduce((a, b) => `(v128.or ${a} ${b})`);
  const failures = [...guards].map(([bits, tests]) => {
    const joined = any(writers.flatMap((writer) => tests.map((test) => writer.get(test))));
    return bits === ~0 ? joined : `(v128.and ${joined} ${constants.get("i32", bits)})`;
  });
  const head = `$usual (param $at i32) (param $end i32) (param $item i32) (result i32)
    ${writers.map(({ locals }) => locals).join(" ")}`;
  const body = `(loop $vectors
      ${computed.join("\n")}
      (if (v128.any_true ${any(failures)})
        (then
          (i32.store (local.get $item) (local.get $at))
          (local.set $item (i32.add (local.get $item) (i32.const 4))))
        (else ${writers.map((writer) => writer.store(stores)).join("\n")}))
      (br_if $vectors (i32.lt_u ${advance(16 * writers.length)} (local.get $end))))
    (local.get $item)`;
  return { head, body };
}
