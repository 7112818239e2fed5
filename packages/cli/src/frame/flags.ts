import {
  ARITHMETICS,
  BACKEND_CHOICES,
  InputError,
  PLACERS,
  parseDecimal,
  QUIRKS,
  TIMINGS,
  TOOLCHAIN_VERSIONS,
} from "@vspin/base";
import type { NetworkParameters } from "@vspin/network";
import type { PlanOptions, RunOptions } from "@vspin/simulator";
import { choiceFlag, integerFlag, listFlag, numberFlag, switchFlag, textFlag } from "./flag-types.ts";

/** A number or a truth value where the text is one, else the text. */
function parseSetting(text: string): NetworkParameters[string] {
  if (text === "true" || text === "false") return text === "true";
  const number = parseDecimal(text);
  return Number.isFinite(number) ? number : text;
}

function parseSettings(pairs: string[]): NetworkParameters {
  const settings = new Map<string, NetworkParameters[string]>();
  for (const pair of pairs) {
    const [, key, text] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
    if (key === undefined) throw new InputError("--set", `got "${pair}". Write KEY=VALUE, as in channels=1.`);
    if (settings.has(key)) throw new InputError("--set", `"${key}" is set twice. Set it once.`);
    settings.set(key, parseSetting(text));
  }
  return Object.fromEntries(settings);
}

export const NETWORK_POSITIONAL =
  "A .json or .yaml file, a .ts or .js module, a built-in name, or a run file to repeat";

export const jsonFlag = { json: switchFlag("Print one JSON document, and nothing else") };

export const setFlag = {
  set: listFlag("KEY=VALUE: a parameter of a built-in or module network; may be repeated", parseSettings),
};

const boardFlags = {
  boards: integerFlag("boards", "Number of boards (default: as many as needed)", 1, 1200),
  "down-chips": textFlag("down-chips", "Dead chips, as x,y:x,y"),
  "down-cores": textFlag("down-cores", "Dead cores, as x,y,p:x,y,first-last"),
  "down-links": textFlag("down-links", "Dead links, as x,y,link:x,y,link"),
  config: listFlag("A sPyNNaker configuration file, which flags override; may be repeated", (paths) => paths),
};

/** For commands that have no network to size the machine by. */
export const oneBoardFlags = {
  ...boardFlags,
  boards: { ...boardFlags.boards, describe: "Number of boards (default: 1)" },
};

export const machineFlags = {
  machine: textFlag("machine", "spinn5 (default), spinn3, spinnaker2, jib2, or a machine file"),
  ...boardFlags,
};

export const mappingFlags = {
  toolchain: choiceFlag(
    "toolchain",
    "sPyNNaker generation (default: the network's, else 7)",
    TOOLCHAIN_VERSIONS,
  ),
  quirks: choiceFlag("quirks", "Reproduce the toolchain's faults (default), or do what was meant", QUIRKS),
  "neurons-per-core": integerFlag("neurons-per-core", "Upper limit for every population", 1, 2 ** 24),
  placer: choiceFlag("placer", "Placement strategy (default: pacman)", PLACERS),
  "time-scale": integerFlag(
    "time-scale",
    "The board's time_scale_factor (default: the network's, else 1)",
    1,
    1e6,
  ),
};

export const runFlags = {
  time: numberFlag("time", "Model time in ms; replaces the network's steps with one run", 0),
  seed: integerFlag("seed", "Seed of every random draw (default: drawn, and printed)", 0, 2 ** 32 - 1),
  threads: integerFlag("threads", "Worker threads (default: what suits the network and the host)", 1, 256),
  arithmetic: choiceFlag("arithmetic", "Number format (default: the machine's)", ARITHMETICS),
  timing: choiceFlag("timing", "Only report overload (default), or give it its effects", TIMINGS),
  backend: choiceFlag(
    "backend",
    "What runs the kernels (default: native code where it can be had)",
    BACKEND_CHOICES,
  ),
};

/** The simulator's options among parsed arguments, without those that were not given. */
export function runOptions(args: Pick<RunOptions, (typeof RUN_OPTIONS)[number]>): RunOptions {
  return Object.fromEntries(
    RUN_OPTIONS.filter((name) => args[name] !== undefined).map((name) => [name, args[name]]),
  );
}

const PLAN_OPTIONS = [
  "machine",
  "boards",
  "downChips",
  "downCores",
  "downLinks",
  "config",
  "toolchain",
  "quirks",
  "neuronsPerCore",
  "placer",
  "timeScale",
] as const satisfies (keyof PlanOptions)[];

const RUN_OPTIONS = [...PLAN_OPTIONS, "time", "seed", "threads", "arithmetic", "timing", "backend"] as const;
