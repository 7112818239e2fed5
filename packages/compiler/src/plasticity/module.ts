import type { RuleVariable, TimingProgram } from "@vspin/cells";
import type { Graph } from "../graph.ts";
import { f64, HOST_IMPORTS, ScalarWriter } from "../scalar/writer.ts";
import { HISTORY_RING, type LearnerLayout, STAMP_VARIABLES, SYNAPSE } from "./layout.ts";
import type { RuleGraphs } from "./rule-graphs.ts";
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

const GLOBALS = ["histories", "delivered", "seed0", "seed1", "seed2", "seed3"];

const PRELUDE = `
  (import "host" "memory" (memory 0))
  (import "host" "entry" (func $entry (param i32 i32) (result f64)))
  ${HOST_IMPORTS}
  ${GLOBALS.map((name) => `(import "host" "${name}" (global $${name} i32))`).join("\n")}
  (global $forgotten (export "forgotten") (mut f64) ${f64(0)})
  (global $wrapped (export "wrapped") (mut f64) ${f64(0)})`;

/** The rule's variables that the loop or the host has already. All others are f64 locals. */
const PLACES = new Map([
  ["draw.source", ["local", "$source"]],
  ["draw.target", ["local", "$target"]],
  ["draw.tick", ["local", "$now"]],
  ...[0, 1, 2, 3].map((i): [string, string[]] => [`draw.seed${i}`, ["global", `$seed${i}`]]),
  ["losses.wrapped", ["global", "$wrapped"]],
]);

/** A learner's WebAssembly module, as text: the board's deferred update, with a rule's graphs set in it. */
export class LearnerModule {
  private readonly timing: TimingProgram;
  private readonly rule: RuleGraphs;
  private readonly layout: LearnerLayout;
  private readonly writer: ScalarWriter;

  constructor(timing: TimingProgram, rule: RuleGraphs, layout: LearnerLayout) {
    this.timing = timing;
    this.rule = rule;
    this.layout = layout;
    this.writer = new ScalarWriter({
      load: (offset) => this.get(rule.variables[offset]),
      store: (offset) => this.set(rule.variables[offset], ""),
      entry: (table, index) => this.entry(table, index),
    });
  }

  text(): string {
    const [post, pre] = [this.postSpike(), this.preSpike()];
    const integers = (names: string) => names.replace(/\w+/g, (name) => `(local $${name} i32)`);
    const doubles = [
      ...this.rule.variables.map((_, i) => `$v${i}`),
      ...this.timing.pre.variables.flatMap((_, i) => [`$old${i}`, `$new${i}`]),
    ].map((local) => `(local ${local} f64)`);
    const locals = `${integers("now history stamp next")} ${doubles.join(" ")} ${this.writer.declarations()}`;
    return `(module ${PRELUDE}
      (func (export "post") (param $target i32) (param $tick i32) ${integers("source")} ${locals} ${post})
      (func (export "pre") (param $row i32) (param $synapse i32) (param $left i32) (param $tick i32)
        (param $source i32) (result i32)
        ${integers("target delay last begin end known oldest previous worked out")} ${locals}
        ${pre}))`;
  }

  /** Before a neuron's first spike, the last stamp of its ring holds tick 0 and the first values. */
  private postSpike(): string {
    const { variables } = this.timing.post;
    return `
      ${this.findHistory("next")}
      (local.set $stamp ${this.stampOf(less("next", 1))})
      ${this.load(variables, "stamp", STAMP_VARIABLES)}
      ${this.at(get("tick"))}
      ${this.since("since_post", `(i32.load ${get("stamp")})`)}
      ${this.run(this.rule.post.update)}
      (i32.store (local.tee $stamp ${this.stampOf(get("next"))}) ${get("tick")})
      ${this.store(variables, "stamp", STAMP_VARIABLES)}
      (i32.store ${get("history")} ${less("next", -1)})`;
  }

  /** Post spikes meet the row's variables as the last pre spike left them; this pre spike meets the new ones. */
  private preSpike(): string {
    const { pre, synapse, keepsHistory } = this.timing;
    const keep = (as: string) =>
      pre.variables.map(({ name }, i) => `(local.set $${as}${i} ${this.get(name)})`).join("");
    const recall = (as: string) =>
      pre.variables.map(({ name }, i) => this.set(name, get(`${as}${i}`))).join("");
    const thisSpike = `${recall("new")} ${this.at(get("tick"))} ${this.since("since_pre", get("last"))}`;
    return `
      (local.set $last (i32.load ${get("row")}))
      ${this.load(pre.variables, "row", STAMP_VARIABLES)} ${keep("old")}
      ${this.at(get("tick"))} ${this.since("since_pre", get("last"))}
      ${this.run(this.rule.pre.update)} ${keep("new")}
      (i32.store ${get("row")} ${get("tick")})
      ${this.store(pre.variables, "row", STAMP_VARIABLES)}
      (local.set $out (global.get $delivered))
      (loop $synapses
        (local.set $target (i32.load offset=${SYNAPSE.target} ${get("synapse")}))
        (local.set $delay (i32.load offset=${SYNAPSE.delay} ${get("synapse")}))
        ${this.set("delay", `(f64.convert_i32_s ${get("delay")})`)}
        ${this.set("synapse.weight", `(f64.load ${get("synapse")})`)}
        ${this.load(synapse, "synapse", SYNAPSE.variables)}
        ${this.run(this.rule.start)}
        ${keepsHistory ? `${this.findWindow()} ${this.applyPostSpikes(recall("old"))} ${thisSpike}` : ""}
        ${this.applyPreSpike()}
        ${this.run(this.rule.finish)}
        ${this.store(synapse, "synapse", SYNAPSE.variables)}
        (f64.store ${get("synapse")} ${this.get("synapse.weight")})
        (f64.store ${get("out")} ${this.get("synapse.delivered")})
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
    const { variables } = this.timing.post;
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
      ${this.run(this.rule.post.apply)}
      (local.set $previous ${fired})
      ${advance("next", 1)} ${advance("worked", 1)}`,
    );
  }

  private applyPreSpike(): string {
    const { post, keepsHistory } = this.timing;
    if (!keepsHistory) return this.run(this.rule.pre.apply);
    return `(if (i32.gt_u ${get("next")} ${get("oldest")}) (then
      (local.set $stamp ${this.stampOf(less("next", 1))})
      ${this.load(post.variables, "stamp", STAMP_VARIABLES)}
      ${this.since("since_post", `(i32.add ${get("previous")} ${get("delay")})`)}
      ${this.run(this.rule.pre.apply)}))`;
  }

  /** As on the board, a negative index counts as a huge one, and gives 0. */
  private entry(number: number, index: string): string {
    const { table, address, ready } = this.layout.tables[number];
    const ended = `(f64.ge (f64.convert_i32_u ${index}) ${f64(Math.min(table.end, 2 ** 31))})`;
    const far = `(call $entry ${i32(number)} ${index})`;
    const beyond = ready >= table.end ? f64(0) : `(if (result f64) ${ended} (then ${f64(0)}) (else ${far}))`;
    return `(if (result f64) (i32.lt_u ${index} ${i32(ready)})
      (then (f64.load offset=${address} (i32.shl ${index} ${i32(3)})))
      (else ${beyond}))`;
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

  private run(graph: Graph): string {
    return this.writer.write(graph);
  }

  /** Locals are numbered, so no text of the user's reaches the code. */
  private placeOf(name: string): string[] {
    return PLACES.get(name) ?? ["local", `$v${this.rule.variables.indexOf(name)}`];
  }

  private get(name: string): string {
    const [scope, place] = this.placeOf(name);
    return `(${scope}.get ${place})`;
  }

  private set(name: string, value: string): string {
    const [scope, place] = this.placeOf(name);
    return `(${scope}.set ${place} ${value})`;
  }

  private load(variables: RuleVariable[], base: string, offset: number): string {
    return variables
      .map(({ name }, i) => this.set(name, `(f64.load offset=${offset + 8 * i} ${get(base)})`))
      .join("");
  }

  private store(variables: RuleVariable[], base: string, offset: number): string {
    return variables
      .map(({ name }, i) => `(f64.store offset=${offset + 8 * i} ${get(base)} ${this.get(name)})`)
      .join("");
  }
}
