import { InputError, unknownName } from "@vspin/base";
import type { Recorder } from "@vspin/network";
import type { RunFile } from "../run-file/reader.ts";

export interface ExportOptions {
  format: "json" | "csv";
  weights?: boolean;
  /** Labels and variable names to keep; all if absent. */
  populations?: string[];
  variables?: string[];
}

export interface Selection {
  recorders: Recorder[];
  weights: boolean;
}

function keep(
  recorders: Recorder[],
  kind: string,
  wanted: string[] | undefined,
  nameOf: (recorder: Recorder) => string,
): Recorder[] {
  if (!wanted) return recorders;
  const known = new Set(recorders.map(nameOf));
  const unknown = wanted.find((name) => !known.has(name));
  if (unknown !== undefined)
    throw new InputError(`--${kind}`, unknownName(`recorded ${kind}`, unknown, known));
  return recorders.filter((recorder) => wanted.includes(nameOf(recorder)));
}

/** What to export, checked before any of it is written. */
export function select(
  file: RunFile,
  { format, weights = false, populations, variables }: ExportOptions,
): Selection {
  if (weights && !file.hasWeights) {
    throw new InputError(
      "--weights",
      "this run was saved without its weights. Repeat it with `vspin run --weights`.",
    );
  }
  if (weights && format === "csv" && (populations || variables)) {
    throw new InputError(
      "--weights",
      "a CSV table of weights holds no recordings. Drop --population and --variable.",
    );
  }
  const { network } = file.run.mapping;
  const labelOf = ({ population }: Recorder) => network.populations[population].label;
  const ofPopulations = keep(network.recorders, "population", populations, labelOf);
  return { recorders: keep(ofPopulations, "variable", variables, ({ variable }) => variable), weights };
}
