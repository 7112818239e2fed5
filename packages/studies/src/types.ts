export interface StudyOptions {
  /** From 0 to 2^32 - 1; every trial's seed follows from it. Drawn if absent. */
  seed?: number;
  /** The paper's whole protocol, in place of the part that takes a minute or two. */
  full?: boolean;
  /** By default, one for each CPU. The result does not depend on it. */
  threads?: number;
  /** The study's own parameters, as from `--set`. */
  parameters?: Record<string, number | boolean | string>;
  /** Receives the share of the work that is done. */
  onProgress?: (share: number) => void;
}

/** A plain value, which is also the JSON that `vspin study` prints and saves. */
export interface StudyResult extends Findings {
  format: "vspin-study";
  version: 1;
  name: string;
  title: string;
  /** The paper that it repeats. */
  source: string;
  seed: number;
  full: boolean;
  parameters: Record<string, number | boolean | string>;
  /** Whether no judged claim failed, apart from those that are known not to reproduce. */
  passed: boolean;
}

export interface Findings {
  checks: Check[];
  figures: Figure[];
  /** What a reader must know to weigh the result. */
  notes: string[];
}

export interface Check {
  /** The experiment that it belongs to. Checks of one experiment are listed together. */
  experiment: string;
  claim: string;
  expected: string;
  measured: string;
  /** Null for a claim that is shown but not judged; `reason` then says why. A known failure has one too. */
  passed: boolean | null;
  reason?: string;
}

export type Figure = (LinesFigure | HeatMapFigure | TableFigure) & {
  /** The experiment whose checks it illustrates, if it is only one. */
  experiment?: string;
};

export interface Axis {
  /** With its unit, as in `Time (ms)`. */
  label: string;
  values: number[];
}

export interface LinesFigure {
  kind: "lines";
  title: string;
  x: Axis;
  y: { label: string; log?: boolean };
  /** Each has a value for each of `x.values`. */
  series: Axis[];
}

export interface HeatMapFigure {
  kind: "heatmap";
  title: string;
  x: Axis;
  y: Axis;
  /** `columns[i][j]` is at `x.values[i]` and `y.values[j]`. */
  z: { label: string; log?: boolean; columns: number[][] };
}

export interface TableFigure {
  kind: "table";
  title: string;
  columns: string[];
  rows: (string | number)[][];
}
