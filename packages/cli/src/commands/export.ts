import { extname } from "node:path";
import { openSafely } from "@vspin/base";
import { defineCommand } from "../frame/command.ts";
import { choiceFlag, listFlag, switchFlag, textFlag } from "../frame/flag-types.ts";
import { printStream, printWarnings } from "../frame/output.ts";
import { checkDistinct } from "../frame/paths.ts";

function save(path: string, blocks: Iterable<string>): void {
  const file = openSafely(path);
  try {
    for (const block of blocks) file.write(Buffer.from(block));
    file.commit();
  } catch (error) {
    file.discard();
    throw error;
  }
}

export default defineCommand({
  command: "export <run>",
  describe: "Write a saved run's recordings as JSON or CSV",
  positionals: { run: "A file that `vspin run --out` wrote" },
  flags: {
    format: choiceFlag("format", "Default: csv if --out ends in .csv, else json", ["json", "csv"] as const),
    out: textFlag("out", "Write to this file, not to standard output"),
    weights: switchFlag("The final weights: added to JSON; in CSV, a table in place of the recordings"),
    population: listFlag("Only this population; may be repeated", (labels) => labels),
    variable: listFlag("Only this variable, such as spikes or v; may be repeated", (names) => names),
  },
  examples: [
    ["export net.vspin --format json", "Print every recording"],
    ["export net.vspin --variable spikes --out spikes.csv", "Save the spikes as a table"],
    ["export net.vspin --weights --out weights.csv", "Save the final weights as a table"],
  ],
  async handler(args) {
    checkDistinct("--out", args.out, [args.run]);
    const { exportRun, openRunFile } = await import("@vspin/simulator");
    const format = args.format ?? (extname(args.out ?? "").toLowerCase() === ".csv" ? "csv" : "json");
    const file = openRunFile(args.run);
    try {
      const blocks = exportRun(file, {
        format,
        weights: args.weights,
        populations: args.population,
        variables: args.variable,
      });
      printWarnings(file.run.warnings.filter(({ code }) => code === "partial_run"));
      if (file.run.mapping.network.recorders.length === 0 && !args.weights) {
        printWarnings([
          { code: "nothing_recorded", message: "This run recorded nothing. Add `record` to its network." },
        ]);
      }
      if (args.out === undefined) await printStream(blocks);
      else save(args.out, blocks);
    } finally {
      file.close();
    }
  },
});
