import { streamSeed } from "@vspin/api";
import type { Figure, Findings } from "../types.ts";
import type { Declared, ValuesOf } from "./parameters.ts";

/** A study's options, with their defaults filled in. */
export interface Setting {
  seed: number;
  full: boolean;
  threads: number;
  onProgress?: (share: number) => void;
}

export interface Study<D extends Declared = Declared> {
  title: string;
  source: string;
  parameters: D;
  conduct(setting: Setting, parameters: ValuesOf<D>): Promise<Findings>;
}

/** Depends only on the study's seed and on `path`, so trials can run in any order, and `full` only adds to them. */
export function trialSeed({ seed }: Setting, ...path: (string | number)[]): number {
  return streamSeed(seed, "trial", ...path)[0];
}

/** A part's figures belong to its experiment, where it has just one. */
function attributedFigures({ checks = [], figures = [] }: Partial<Findings>): Figure[] {
  const [experiment, other] = new Set(checks.map((check) => check.experiment));
  return experiment === undefined || other !== undefined
    ? figures
    : figures.map((figure) => ({ experiment, ...figure }));
}

/** The findings of several experiments as one, in their order. */
export function gather(parts: Partial<Findings>[]): Findings {
  return {
    checks: parts.flatMap((part) => part.checks ?? []),
    figures: parts.flatMap(attributedFigures),
    notes: parts.flatMap((part) => part.notes ?? []),
  };
}
