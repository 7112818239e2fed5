import { InputError } from "@vspin/base";
import { defineCommand } from "../frame/command.ts";
import { switchFlag, textFlag, valueFlag } from "../frame/flag-types.ts";
import {
  jsonFlag,
  machineFlags,
  mappingFlags,
  NETWORK_POSITIONAL,
  runFlags,
  runOptions,
  setFlag,
} from "../frame/flags.ts";
import { checkDistinct } from "../frame/paths.ts";
import { reportFlag } from "../frame/report.ts";
import { liveFlags, liveRunOptions } from "../run/live-flags.ts";

/** A label may hold colons itself, so the last one counts. */
function parseTrace(text: string): { population: string; neuron: number } {
  const [, population, neuron] = /^(.+):(\d{1,10})$/s.exec(text) ?? [];
  if (population === undefined)
    throw new InputError("--trace", `got "${text}". Write POPULATION:INDEX, as in cells:0.`);
  return { population, neuron: Number(neuron) };
}

export default defineCommand({
  command: "run <network>",
  describe: "Map, load and run a network, and report what the board would do",
  positionals: { network: NETWORK_POSITIONAL },
  flags: {
    ...setFlag,
    ...runFlags,
    out: textFlag("out", "Save the run and its recordings to this file"),
    weights: switchFlag("Save the final weights too"),
    ...reportFlag,
    ...machineFlags,
    ...mappingFlags,
    "fit-real-time": switchFlag("Find the neurons per core that hold the time scale, then run"),
    paced: switchFlag("Hold the run to the wall clock, at the time scale"),
    profile: switchFlag("Also show the placement, and expected beside measured traffic"),
    trace: valueFlag("trace", "POPULATION:INDEX: log every value that this neuron computes", parseTrace),
    "check-overflow": switchFlag("Name the first value to leave the number format (slow)"),
    ...liveFlags,
    ...jsonFlag,
  },
  examples: [
    ["run basal-ganglia", "Run a published model"],
    ["run net.yaml --time 500 --seed 1 --out net.vspin", "Run your own network and save it"],
    ["run net.yaml --report net.html", "See the board and the spikes in a page"],
    ["run net.ts --set size=2000 --timing board", "See what overload would do to it"],
    ["run net.ts --fit-real-time", "Spread it until it holds real time"],
    ["run lgn --live --paced --forever", "Watch it in a browser"],
  ],
  async handler(args) {
    if (args.weights && args.out === undefined)
      throw new InputError("--weights", "saves the weights in the run file. Add --out FILE.");
    checkDistinct("--out", args.out, [args.network, args.machine, ...(args.config ?? [])]);
    const { runAndReport } = await import("../run/run.ts");
    const { out, weights, fitRealTime, checkOverflow } = args;
    await runAndReport(args, {
      ...runOptions(args),
      ...liveRunOptions(args),
      out,
      weights,
      fitRealTime,
      checkOverflow,
    });
  },
});
