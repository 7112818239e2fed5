// What a report's page is given. Sentences are finished here; the page only lays them out and draws.
import type { Warning } from "@vspin/base";
import type { HeatMapFigure, LinesFigure } from "@vspin/studies";

export interface Report {
  title: string;
  subtitle: string;
  verdicts: Verdict[];
  warnings: Warning[];
  notes?: Warning[];
  sections: Section[];
}

export interface Verdict {
  question: string;
  answer: string;
  detail: string;
  /** Absent where the answer is neither good nor bad. */
  good?: boolean;
}

export interface Section {
  title: string;
  blocks: Block[];
}

export type Block = Heading | Note | Table | Bars | Figures | Board | Timeline | SweepPoints;

interface Heading {
  kind: "heading";
  text: string;
}

export interface Note {
  kind: "note";
  text: string;
  /** Whether its line breaks and spaces matter. */
  verbatim?: boolean;
}

export interface Table {
  kind: "table";
  title?: string;
  columns: string[];
  /** The first of the columns that hold numbers; all after it do too. */
  firstNumber?: number;
  rows: string[][];
  /** By row: whether its last cell is good news, bad news or neither. */
  good?: (boolean | null)[];
}

export interface Bars {
  kind: "bars";
  title: string;
  bars: { label: string; share: number; text: string }[];
}

/** A histogram's `x` holds the edges of its bins, so the last value of each series only ends the last bin. */
export type Plot = HeatMapFigure | (LinesFigure & { histogram?: boolean });

export interface Figures {
  kind: "figures";
  figures: Plot[];
}

export interface Board {
  kind: "board";
  /** Whether loads and traffic are those of a run, or only expected. */
  measured: boolean;
  dtcmBytes: number;
  chips: BoardChip[];
  deadChips: { x: number; y: number; cutOff: boolean }[];
  deadLinks: { x: number; y: number; link: number }[];
  linkNames: readonly string[];
  populations: BoardPopulation[];
}

export interface BoardChip {
  x: number;
  y: number;
  board: number;
  isEthernet: boolean;
  sdramBytes: number;
  /** By core id. */
  cores: (BoardCore | "free" | "system" | "dead")[];
  /** By link: packets sent per second of model time, or null where there is no link. */
  traffic: (number | null)[];
  /** The first `table.length` of `entries`. */
  table: [key: number, mask: number, links: number, cores: readonly number[]][];
  entries: number;
  uncompressedEntries: number;
}

export interface BoardCore {
  population: number;
  isDelay: boolean;
  /** What it holds, if not the neurons themselves. */
  role?: string;
  first: number;
  last: number;
  key: number | null;
  /** As shares of a tick. */
  meanLoad: number;
  worstLoad: number;
  /** Null after a run of the ARM engine. */
  dtcmBytes: number | null;
  sdramBytes: number;
}

export interface BoardPopulation {
  label: string;
  /** Its multicast tree: the links that it uses, as `chip * 6 + link`, and the chips that take a copy. */
  links: number[];
  targets: number[];
}

/** Times run on through resets. */
export interface Timeline {
  kind: "timeline";
  timestepMs: number;
  ticks: number;
  marks: { ms: number; label: string }[];
  raster: RasterBand[];
  /** What was left out of the raster, if anything. */
  rasterNote?: string;
  rates: { binTicks: number; populations: RateLine[] };
  signals: Signal[];
  /** Of the ARM engine, which knows no lag over time, and the times only of recorded spikes. */
  isCounted: boolean;
  load: { binMs: number; percent: number[]; lagMs: number[] };
}

export interface RasterBand {
  label: string;
  /** An index into the palette. */
  colour: number;
  size: number;
  /** By spike: the ticks since the one before, which is shorter to write than its tick. */
  gaps: number[];
  neurons: number[];
}

export interface RateLine {
  label: string;
  colour: number;
  size: number;
  isSource: boolean;
  /** The float64 counterpart of the line before. */
  isTwin?: boolean;
  /** Per bin. The last bin may be only partly filled. */
  spikes: number[];
}

export interface Signal {
  title: string;
  /** With its unit. */
  axis: string;
  note?: string;
  ms: number[];
  traces: { label: string; isMean: boolean; values: (number | null)[] }[];
}

export interface SweepPoints {
  kind: "sweep";
  /** Numbers ascend; other values are in the order in which they were met. */
  parameters: { name: string; values: number[] | string[] }[];
  figures: { name: string; axis: string }[];
  /** The one to show first: the rate that changes most. */
  firstFigure: number;
  /** `at` indexes each parameter's values. `figures` is over the point's seeds; null where none had it. */
  points: { at: number[]; figures: ([mean: number, low: number, high: number] | null)[] }[];
}
