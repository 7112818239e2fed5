import { dirname } from "node:path";
import { defineCommand } from "../frame/command.ts";
import {
  jsonFlag,
  machineFlags,
  mappingFlags,
  NETWORK_POSITIONAL,
  runFlags,
  runOptions,
  setFlag,
} from "../frame/flags.ts";
import { printJson, printLines, printWarnings } from "../frame/output.ts";
import { reportFlag, reportOf } from "../frame/report.ts";

const { timing: _timing, ...idealRunFlags } = runFlags;

export default defineCommand({
  command: "compare <network>",
  describe: "Run in the board's arithmetic and in float64, and find the first difference",
  positionals: { network: NETWORK_POSITIONAL },
  flags: { ...setFlag, ...idealRunFlags, ...machineFlags, ...mappingFlags, ...reportFlag, ...jsonFlag },
  examples: [
    ["compare net.yaml", "See what fixed point does to a network"],
    ["compare lgn --arithmetic float32", "Set float32 beside float64"],
  ],
  async handler(args) {
    const saveReport = reportOf(args);
    const [
      { compareArithmetic, comparisonDocument },
      { resolveNetwork },
      { withProgress },
      { compareLines },
    ] = await Promise.all([
      import("@vspin/simulator"),
      import("../frame/network.ts"),
      import("../terminal/progress.ts"),
      import("../views/compare.ts"),
    ]);
    const { network, defaults } = await resolveNetwork(args.network, args.set);
    const comparison = await withProgress((onProgress) =>
      compareArithmetic(
        network,
        { ...defaults, ...runOptions(args), onProgress },
        args.report && dirname(args.report),
      ),
    );
    try {
      if (args.json) printJson(comparisonDocument(comparison));
      else {
        printLines(compareLines(comparison));
        printWarnings(comparison.board.warnings, comparison.board.notes);
      }
      await saveReport?.(({ comparisonReport }) => comparisonReport(comparison));
    } finally {
      comparison.close();
    }
  },
});
