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

export default defineCommand({
  command: "map <network>",
  describe: "Map a network without running it, and profile where it lands",
  positionals: { network: NETWORK_POSITIONAL },
  flags: {
    ...setFlag,
    ...machineFlags,
    ...mappingFlags,
    time: runFlags.time,
    seed: { ...runFlags.seed, describe: "Taken as by run; a mapping is the same for every seed" },
    ...reportFlag,
    ...jsonFlag,
  },
  examples: [
    ["map basal-ganglia", "Where a published model lands, and what is nearly full"],
    ["map net.yaml --placer traffic --down-chips 1,1", "Place for the least link load, round a dead chip"],
    ["map microcircuit --json", "Every core's place and memory, on as many boards as it needs"],
  ],
  async handler(args) {
    const saveReport = reportOf(args);
    const { resolveNetwork } = await import("../frame/network.ts");
    const { planRun } = await import("@vspin/simulator");
    const { expectedRates, expectedTraffic } = await import("@vspin/mapper");
    const { estimateSlippage, mapDocument, slippageWarnings } = await import("@vspin/profiler");
    const { network, defaults } = await resolveNetwork(args.network, args.set);
    const stageS: Record<string, number> = {};
    const onStage = (stage: string, seconds: number) => {
      stageS[stage] = (stageS[stage] ?? 0) + seconds;
    };
    const mapping = planRun(network, { ...defaults, ...runOptions(args), onStage });
    const traffic = expectedTraffic(mapping);
    const document = mapDocument(mapping, undefined, traffic);
    const slippage = estimateSlippage(mapping, {
      ratesHz: expectedRates(mapping.network),
      timeScaleFactor: mapping.network.timeScaleFactor ?? 1,
      linkPacketsPerS: traffic.links,
    });
    const warnings = [...document.warnings, ...slippageWarnings(slippage)];
    await saveReport?.(({ mapReport }) => mapReport(mapping, { ...document, warnings, slippage }));
    if (args.json)
      return printJson({ ...document, files: network.files, warnings, slippage, host: { stage_s: stageS } });

    const { mapLines, stageLine } = await import("../views/map.ts");
    const { fileLines } = await import("../views/files.ts");
    const { slippageEstimateLines } = await import("../views/slippage.ts");
    printLines([
      ...mapLines(mapping, document),
      "",
      ...slippageEstimateLines(slippage),
      "",
      ...fileLines(network),
      stageLine(stageS),
    ]);
    printWarnings(warnings, document.notes);
  },
});
