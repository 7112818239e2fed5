// `npm run costs`: runs the probes on the ARM engine, and writes machines/costs/spinnaker1.json.
// With a file's name, the ARM engine's loads are kept there, and read from it if it exists.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { bootMachine, type CostTable, detailOf } from "@vspin/machine";
import { type Loads, runAsScripts } from "./engines.ts";
import { costAt, fitCosts, type Path, Probe, withCosts } from "./fit.ts";
import { CELLS, CURRENTS, PROBES, RULES } from "./probes.ts";
import { fitRule } from "./rule.ts";

const TABLE = new URL("../../machines/costs/spinnaker1.json", import.meta.url);
const RULE_NAMES = RULES.map(([timing, weight]) => `${timing.type} with ${weight.type}`);
const PLAIN = [
  ...["tick", "record", "send", "packet", "row", "word", "plasticRow", "sourceTick", "source"],
  ...["delayTick", "delayNeuron", "synapseTick", "inputBuffer", "inputWord"],
];

const machine = bootMachine();
const stored = machine.toolchain7Costs as CostTable;
const detail = detailOf(stored);
const listed: [Path, string[]][] = [
  [["neuron"], CELLS],
  [["detail", "input"], CELLS],
  [["detail", "current"], Object.keys(CURRENTS)],
  [["detail", "ruleWord"], RULE_NAMES],
  [["detail", "ruleEvent"], RULE_NAMES],
];
const entries = listed.flatMap(([table, names]) => names.map((name) => [...table, name]));
const single = Object.entries(detail).filter(
  ([name, cost]) => typeof cost === "number" && !name.endsWith("Base"),
);
const paths = [...PLAIN.map((name) => [name]), ...single.map(([name]) => ["detail", name]), ...entries];

const files = PROBES.map((probe) => probe());
const kept = process.argv[2];
const counted: Loads[] =
  kept && existsSync(kept) ? JSON.parse(readFileSync(kept, "utf8")) : await runAsScripts("arm", files);
if (kept) writeFileSync(kept, JSON.stringify(counted));
const probes = files.map((file, index) => new Probe(file, counted[index]));

const start = withCosts(
  { ...stored, detail },
  entries,
  entries.map((path) => costAt(stored, path) ?? 100),
);
const measured = await fitCosts(probes, start, paths);
const { costs, errors } = fitRule({ ...measured, operation: machine.costs.operation });
write(costs, errors);

const percent = (ratio: number) => `${(100 * (ratio - 1)).toFixed(1)}%`;
for (const probe of probes) {
  const ratios = await probe.ratios(costs);
  const furthest = (part: "mean" | "worst") => {
    const [one] = ratios.toSorted((a, b) => Math.abs(b[part] - 1) - Math.abs(a[part] - 1));
    return `${part} ${percent(one[part])} (${one.name})`;
  };
  console.log(
    `${probe.file.title}, ${ratios.length} cores. Furthest off: ${furthest("mean")}, ${furthest("worst")}`,
  );
}
console.log("The rule for other cells, on each cell that it was not fitted to:");
for (const [cell, error] of Object.entries(errors)) console.log(`  ${cell} ${percent(1 + error)}`);

function write(table: CostTable, ruleErrors: Record<string, number>): void {
  const snakeCase = (values: [string, unknown][]) =>
    Object.fromEntries(
      values.map(([name, value]) => [name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), value]),
    );
  const { ruleWord, ruleEvent } = detailOf(table);
  const file = {
    format_version: 1,
    source:
      "Written by `npm run costs`, from the binaries of sPyNNaker 7.4.1 on the ARM engine. No board has checked it.",
    costs: snakeCase([
      ...PLAIN.map((name): [string, unknown] => [name, table[name as keyof CostTable]]),
      // `detail.restart` takes the place of the first, and a rule that is not listed is priced as the commonest.
      ["pipeline", 0],
      ["plasticWord", ruleWord[RULE_NAMES[0]]],
      ["plasticEvent", ruleEvent[RULE_NAMES[0]]],
      ["neuron", Object.fromEntries(CELLS.map((cell) => [cell, table.neuron[cell]]))],
      ["operation", table.operation],
    ]),
    detail: snakeCase(Object.entries(detailOf(table))),
    rule_errors: ruleErrors,
  };
  const brief = (_: string, value: unknown) =>
    typeof value === "number" ? Number(value.toPrecision(3)) : value;
  writeFileSync(TABLE, `${JSON.stringify(file, brief, 2)}\n`);
}
