import type { RuleProgram, RuleVariable } from "@vspin/cells";
import { f64 } from "./equations.ts";
import { LARGEST_WEIGHT, type RulePlan, storedUnit } from "./formats.ts";
import { HISTORY_RING, type LearnerLayout, STAMP_VARIABLES, SYNAPSE } from "./layout.ts";
import type { RuleCode } from "./rule-code.ts";
import { HISTORY_SPIKES } from "./types.ts";

const get = (name: string) => `(local.get $${name})`;
const i32 = (value: number) => `(i32.const ${value})`;
const less = (name: string, amount: number) => `(i32.sub ${get(name)} ${i32(amount)})`;
const advance = (name: string, amount: number) => `(local.set $${name} ${less(name, -amount)})`;
/** `a - b` in unsigned numbers, or 0 if that is negative. */
const surplus = (a: string, b: string) => `(select (i32.sub ${a} ${b}) ${i32(0)} (i32.gt_u ${a} ${b}))`;
const count = (name: string) => `(global.set $${name} (f64.add (global.get $${name}) ${f64(1)}))`;
const whileAll = (tests: string[], body: string) =>
  `(block $done (loop $again ${tests.map((test) => `(br_if $done (i32.eqz ${test}))`).join(" ")} ${body} (br $again)))`;

/** Folds `word` into the hash, with the finishing steps of MurmurHash3. */
const stir = (word: string) => `
  (local.set $hash (i32.xor ${get("hash")} ${word}))
  (local.set $hash (i32.mul (i32.xor ${get("hash")} (i32.shr_u ${get("hash")} ${i32(16)})) ${i32(0x85ebca6b | 0)}))
  (local.set $hash (i32.mul (i32.xor ${get("hash")} (i32.shr_u ${get("hash")} ${i32(13)})) ${i32(0xc2b2ae35 | 0)}))
  (local.set $hash (i32.xor ${get("hash")} (i32.shr_u ${get("hash")} ${i32(16)})))`;

const GLOBALS = ["histories", "delivered", "seed0", "seed1", "seed2", "seed3"];

const PRELUDE = `
  (import "host" "memory" (memory 0))
  (import "host" "entry" (func $entry (param i32 i32) (result f64)))
  (import "host" "exp" (func $exp (param f64) (result f64)))
  (import "host" "log" (func $log (param f64) (result f64)))
  (import "host" "pow" (func $pow (param f64 f64) (result f64)))
  ${GLOBALS.map((name) => `(import "host" "${name}" (global $${name} i32))`).join("\n")}
  (global $forgotten (export "forgotten") (mut f64) ${f64(0)})
  (global $wrapped (export "wrapped") (mut f64) ${f64(0)})

  (func $draw (param $hash i32) (param $source i32) (param $target i32) (param $now i32) (result i32)
    ${stir("(global.get $seed0)")}
    ${["source", "target", "now"].map((name, i) => stir(`(i32.add ${get(name)} (global.get $seed${i + 1}))`)).join("")}
    ${get("hash")})

  ;; A trace is an int16 with 11 fraction bits.
  (func $wrap (param $trace f64) (result f64) (local $held f64)
    (local.set $held (f64.mul ${f64(2 ** -11)} (f64.convert_i32_s
      (i32.extend16_s (i32.trunc_sat_f64_s (f64.floor (f64.mul ${get("trace")} ${f64(2 ** 11)})))))))
    (if (f64.ge (f64.abs (f64.sub ${get("held")} ${get("trace")})) ${f64(1)}) (then ${count("wrapped")}))
    ${get("held")})`;

/** A learner's WebAssembly module, as text: the board's deferred update, with a rule's equations set in it. */
export class LearnerModule {
  private readonly plan: RulePlan;
  private readonly program: RuleProgram;
  private readonly layout: LearnerLayout;
  private readonly code: RuleCode;

  constructor(plan: RulePlan, layout: LearnerLayout, code: RuleCode) {
    this.plan = plan;
    this.program = plan.model.programs[plan.toolchain];
    this.layout = layout;
    this.code = code;
  }

  text(): string {
    const [post, pre] = [this.postSpike(), this.preSpike()];
    const integers = (names: string) => names.replace(/\w+/g, (name) => `(local $${name} i32)`);
    const locals = `${integers("index now history stamp next")} ${this.code.declarations()}`;
    return `(module ${PRELUDE}
      (func (export "post") (param $target i32) (param $tick i32) ${integers("source")} ${locals} ${post})
      (func (export "pre") (param $row i32) (param $synapse i32) (param $left i32) (param $tick i32)
        (param $source i32) (result i32)
        ${integers("target delay last begin end known oldest previous worked out")} (local $amount f64) ${locals}
        ${pre}))`;
  }

  /** Before a neuron's first spike, the last stamp of its ring holds tick 0 and the first values. */
  private postSpike(): string {
    const { variables, update } = this.program.timing.post;
    return `
      ${this.findHistory("next")}
      (local.set $stamp ${this.stampOf(less("next", 1))})
      ${this.load(variables, "stamp", STAMP_VARIABLES)}
      ${this.at(get("tick"))}
      ${this.since("since_post", `(i32.load ${get("stamp")})`)}
      ${this.code.statements(update)}
      (i32.store (local.tee $stamp ${this.stampOf(get("next"))}) ${get("tick")})
      ${this.store(variables, "stamp", STAMP_VARIABLES)}
      (i32.store ${get("history")} ${less("next", -1)})`;
  }

  /** Post spikes meet the row's variables as the last pre spike left them; this pre spike meets the new ones. */
  private preSpike(): string {
    const { pre, synapse, keepsHistory } = this.program.timing;
    const copy = (from: string, to: string) =>
      pre.variables
        .map(
          ({ name }) =>
            `(local.set ${this.code.local(to + name)} (local.get ${this.code.local(from + name)}))`,
        )
        .join("");
    const thisSpike = `${copy("new ", "")} ${this.at(get("tick"))} ${this.since("since_pre", get("last"))}`;
    return `
      (local.set $last (i32.load ${get("row")}))
      ${this.load(pre.variables, "row", STAMP_VARIABLES)} ${copy("", "old ")}
      ${this.at(get("tick"))} ${this.since("since_pre", get("last"))}
      ${this.code.statements(pre.update)} ${copy("", "new ")}
      (i32.store ${get("row")} ${get("tick")})
      ${this.store(pre.variables, "row", STAMP_VARIABLES)}
      (local.set $out (global.get $delivered))
      (loop $synapses
        (local.set $target (i32.load offset=${SYNAPSE.target} ${get("synapse")}))
        (local.set $delay (i32.load offset=${SYNAPSE.delay} ${get("synapse")}))
        ${this.set("delay", `(f64.convert_i32_s ${get("delay")})`)}
        ${this.set("w", `(f64.mul (f64.load ${get("synapse")}) ${f64(storedUnit(this.plan))})`)}
        ${this.load(synapse, "synapse", SYNAPSE.variables)}
        ${this.code.startWeightRule()}
        ${keepsHistory ? `${this.findWindow()} ${this.applyPostSpikes(copy("old ", ""))} ${thisSpike}` : ""}
        ${this.applyPreSpike()}
        ${this.code.finishWeightRule()}
        ${this.store(synapse, "synapse", SYNAPSE.variables)}
        ${this.deliver()}
        ${advance("synapse", this.layout.synapseBytes)} ${advance("out", 8)}
        (br_if $synapses (local.tee $left ${less("left", 1)})))
      ${get("worked")}`;
  }

  /**
   * Post spikes are numbered from 0. The board's history at `$tick` is `$oldest` up to before `$known`, and
   * `$next` is the first of them to reach the synapse after the last pre spike.
   */
  private findWindow(): string {
    const before = (name: string) => `(i32.load ${this.stampOf(less(name, 1))})`;
    const missed = (name: string) => `(i32.gt_u ${before(name)} ${get("begin")})`;
    const inRing = `(i32.gt_u ${get("known")} ${get("oldest")})`;
    return `
      ${this.findHistory("known")}
      (local.set $oldest ${surplus(get("known"), i32(this.layout.ringLength))})
      ${whileAll([inRing, `(i32.gt_u ${before("known")} ${get("tick")})`], advance("known", -1))}
      (local.set $oldest ${surplus(get("known"), i32(HISTORY_SPIKES))})
      (local.set $begin ${surplus(get("last"), get("delay"))})
      (local.set $end ${surplus(get("tick"), get("delay"))})
      (local.set $next ${get("known")})
      (block $found
        (loop $back
          (if (i32.gt_u ${get("next")} ${get("oldest")}) (then
            (br_if $found (i32.le_u (local.tee $previous ${before("next")}) ${get("begin")}))
            ${advance("next", -1)}
            (br $back))))
        (local.set $previous ${i32(0)})
        (if ${get("oldest")} (then (if ${missed("oldest")} (then ${count("forgotten")})))))`;
  }

  /** Leaves in `$previous` the tick of the last post spike that has reached the synapse. */
  private applyPostSpikes(recallRow: string): string {
    const { variables, apply } = this.program.timing.post;
    const fired = `(i32.load ${get("stamp")})`;
    const tests = [
      `(i32.lt_u ${get("next")} ${get("known")})`,
      `(i32.le_u (i32.load (local.tee $stamp ${this.stampOf(get("next"))})) ${get("end")})`,
    ];
    return whileAll(
      tests,
      `${recallRow} ${this.load(variables, "stamp", STAMP_VARIABLES)}
      ${this.at(`(i32.add ${fired} ${get("delay")})`)}
      ${this.since("since_pre", get("last"))}
      ${this.since("since_post", `(i32.add ${get("previous")} ${get("delay")})`)}
      ${this.code.statements(apply)}
      (local.set $previous ${fired})
      ${advance("next", 1)} ${advance("worked", 1)}`,
    );
  }

  private applyPreSpike(): string {
    const { pre, post, keepsHistory } = this.program.timing;
    if (!keepsHistory) return this.code.statements(pre.apply);
    return `(if (i32.gt_u ${get("next")} ${get("oldest")}) (then
      (local.set $stamp ${this.stampOf(less("next", 1))})
      ${this.load(post.variables, "stamp", STAMP_VARIABLES)}
      ${this.since("since_post", `(i32.add ${get("previous")} ${get("delay")})`)}
      ${this.code.statements(pre.apply)}))`;
  }

  /** Stores the weight, floored as on the board. Where the board's 16 bits would wrap, these stop. */
  private deliver(): string {
    const { weight, timing } = this.program;
    const unit = storedUnit(this.plan);
    const inUnits = (value: string, rounding: string) => {
      const exact = `(f64.mul ${value} ${f64(1 / unit)})`;
      const amount = `(local.tee $amount ${this.plan.exactWeights ? exact : `(f64.${rounding} ${exact})`})`;
      return `(select ${amount} ${f64(0)} (f64.gt ${get("amount")} ${f64(0)}))`;
    };
    const learnt = inUnits(`(local.get ${this.code.local("w")})`, "floor");
    const held =
      this.plan.exactWeights || timing.deliver ? learnt : `(f64.min ${learnt} ${f64(LARGEST_WEIGHT)})`;
    const stored = weight ? `(f64.store ${get("synapse")} (local.tee $amount ${held}))` : "";
    if (!timing.deliver) return `${stored} (f64.store ${get("out")} ${get("amount")})`;
    return `${stored}
      ${weight ? this.set("w", `(f64.mul ${get("amount")} ${f64(unit)})`) : ""}
      (f64.store ${get("out")} ${inUnits(this.code.delivery(timing.deliver), "nearest")})`;
  }

  /** Sets `$history` to the target's, and the named local to its count of spikes. */
  private findHistory(spikes: string): string {
    const address = `(i32.add (global.get $histories) (i32.mul ${get("target")} ${i32(this.layout.historyBytes)}))`;
    return `(local.set $${spikes} (i32.load (local.tee $history ${address})))`;
  }

  private stampOf(spike: string): string {
    const { ringLength, stampBytes } = this.layout;
    const offset = `(i32.mul (i32.and ${spike} ${i32(ringLength - 1)}) ${i32(stampBytes)})`;
    return `(i32.add (i32.add ${get("history")} ${offset}) ${i32(HISTORY_RING)})`;
  }

  private at(tick: string): string {
    return this.set("tick", `(f64.convert_i32_u (local.tee $now ${tick}))`);
  }

  private since(name: string, tick: string): string {
    return this.set(name, `(f64.convert_i32_s (i32.sub ${get("now")} ${tick}))`);
  }

  private set(name: string, value: string): string {
    return `(local.set ${this.code.local(name)} ${value})`;
  }

  private load(variables: RuleVariable[], base: string, offset: number): string {
    return variables
      .map(({ name }, i) => this.set(name, `(f64.load offset=${offset + 8 * i} ${get(base)})`))
      .join("");
  }

  private store(variables: RuleVariable[], base: string, offset: number): string {
    return variables
      .map(
        ({ name }, i) =>
          `(f64.store offset=${offset + 8 * i} ${get(base)} (local.get ${this.code.local(name)}))`,
      )
      .join("");
  }
}
