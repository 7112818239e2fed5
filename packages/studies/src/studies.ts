import { availableParallelism } from "node:os";
import { InputError, unknownName } from "@vspin/base";
import { readParameters, wholeIn } from "./frame/parameters.ts";
import type { Study } from "./frame/study.ts";
import type { StudyOptions, StudyResult } from "./types.ts";

const STUDIES = new Map<string, () => Promise<{ study: Study }>>([
  ["basal-ganglia", () => import("./basal-ganglia/study.ts")],
  ["lgn", () => import("./lgn/study.ts")],
  ["bg-conductance", () => import("./bg-conductance/study.ts")],
  ["hh-dendrite", () => import("./hh-dendrite/study.ts")],
  ["microcircuit", () => import("./microcircuit/study.ts")],
]);

export const STUDY_NAMES: readonly string[] = [...STUDIES.keys()];

/** Repeats a paper's experiments, and judges its claims. */
export async function runStudy(name: string, options: StudyOptions = {}): Promise<StudyResult> {
  const load = STUDIES.get(name);
  if (!load) throw new InputError("study", unknownName("study", name, STUDY_NAMES));
  const {
    seed = crypto.getRandomValues(new Uint32Array(1))[0],
    full = false,
    threads = availableParallelism(),
    onProgress,
  } = options;
  for (const [option, value, { accepts, allowed }] of [
    ["seed", seed, wholeIn(0, 2 ** 32 - 1, 0)],
    ["threads", threads, wholeIn(1, 1024, 1)],
  ] as const) {
    if (!accepts(value)) throw new InputError(option, `got ${value}. Give ${allowed}.`);
  }
  const { study } = await load();
  const parameters = readParameters(options.parameters ?? {}, study.parameters);
  const findings = await study.conduct({ seed, full, threads, onProgress }, parameters);
  const passed = findings.checks.every((check) => check.passed !== false || check.reason !== undefined);
  const { title, source } = study;
  return {
    format: "vspin-study",
    version: 1,
    name,
    title,
    source,
    seed,
    full,
    parameters,
    passed,
    ...findings,
  };
}
