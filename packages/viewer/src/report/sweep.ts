import { countOf, formatCount, formatJoules, formatNumber, sum } from "@vspin/base";
import type { Cell, Row, SweepResult, SweepTable } from "@vspin/sweep";
import { note, plotted, table } from "./blocks.ts";
import { ENERGY_QUESTION } from "./energy.ts";
import type { Block, Report, SweepPoints, Verdict } from "./types.ts";

/** Points times figures. */
const MOST_VALUES = 100_000;

/** By a figure's name, or by the part of it before a label. */
const AXES = new Map([
  ["rate_hz", "Rate (Hz)"],
  ["mean_weight", "Mean weight (nA or uS)"],
  ["model_ms", "Model time (ms)"],
  ["spikes", "Spikes"],
  ["synaptic_events", "Synaptic events"],
  ["boards", "Boards"],
  ["cores", "Cores"],
  ["overrun_cores", "Cores that overran"],
  ["lost_packets", "Lost packets"],
  ["needed_time_scale_factor", "Needed time scale factor"],
  ["total_joules", "Energy (J)"],
]);

function numbersOf(rows: Row[], column: string): number[] {
  return rows.map((row) => row[column]).filter((cell) => typeof cell === "number");
}

function rangeOf(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function spanOf(values: number[], format: (value: number) => string): string {
  return [...new Set(rangeOf(values).map(format))].join(" to ");
}

function verdictsOf({ table: { rows }, failed, missing }: SweepResult): Verdict[] {
  const [boards, needed, joules] = ["boards", "needed_time_scale_factor", "total_joules"].map((column) =>
    numbersOf(rows, column),
  );
  const whole = failed + missing === 0;
  const verdicts: Verdict[] = [
    {
      question: "Did every run fit and finish?",
      answer: whole
        ? "Yes"
        : `No: ${formatCount(rows.length - failed)} of ${formatCount(rows.length + missing)}`,
      good: whole,
      detail:
        `${formatCount(failed)} failed, ${formatCount(missing)} still to make.` +
        (boards.length > 0 ? ` Boards per run: ${spanOf(boards, formatCount)}.` : ""),
    },
  ];
  if (needed.length > 0) {
    const holding = needed.filter((factor) => factor === 1).length;
    verdicts.push({
      question: "Do they hold real time?",
      answer: `${formatCount(holding)} of ${countOf(needed.length, "run")}`,
      good: holding === needed.length,
      detail: `They need time scale ${spanOf(needed, formatCount)}. Board time is an estimate.`,
    });
  }
  if (joules.length > 0) {
    const detail = `Estimated, per run; ${formatJoules(sum(joules))} in all.`;
    verdicts.push({ question: ENERGY_QUESTION, answer: spanOf(joules, formatJoules), detail });
  }
  return verdicts;
}

/** A parameter's distinct values, and the place of a row's among them. */
function parameterOf(name: string, rows: Row[]) {
  const cells = [...new Set(rows.map((row) => row[name]))];
  const values = cells.every((cell) => typeof cell === "number")
    ? cells.sort((a, b) => a - b)
    : cells.map((cell) => String(cell ?? "not set"));
  const places = new Map(cells.map((cell, place) => [cell, place]));
  return { name, values, placeOf: (row: Row) => places.get(row[name]) ?? 0 };
}

function overSeeds(values: number[]): SweepPoints["points"][number]["figures"][number] {
  if (values.length === 0) return null;
  const [low, high] = rangeOf(values);
  return [plotted(sum(values) / values.length), plotted(low), plotted(high)];
}

function pointBlocks(
  { parameters: varied, rows: all }: SweepTable,
  figures: SweepPoints["figures"],
): Block[] {
  const rows = all.filter(({ status }) => status === "ok");
  if (rows.length === 0) return [note("No run has finished, so there is nothing to draw.")];
  const parameters = (varied.length > 0 ? varied : ["seed"]).map((name) => parameterOf(name, rows));
  const groups = new Map<string, { at: number[]; rows: Row[] }>();
  for (const row of rows) {
    const at = parameters.map(({ placeOf }) => placeOf(row));
    if (!groups.get(`${at}`)?.rows.push(row)) groups.set(`${at}`, { at, rows: [row] });
  }
  const share = Math.min(1, MOST_VALUES / figures.length / groups.size);
  // Steps of the golden ratio never fall in with an axis of the grid, as every nth point could.
  const drawn = [...groups.values()].filter((_, i) => (i * 0.618_033_988_75) % 1 < share);
  const points = drawn.map(({ at, rows }) => ({
    at,
    figures: figures.map(({ name }) => overSeeds(numbersOf(rows, name))),
  }));
  const swings = figures.map(({ name }) => {
    const rates = name.startsWith("rate_hz.") ? numbersOf(rows, name) : [];
    return rates.length > 0 ? rangeOf(rates).reduce((low, high) => high - low) : 0;
  });
  const firstFigure = swings.indexOf(Math.max(...swings));
  const thinned = `Thinned for drawing: ${formatCount(drawn.length)} of ${countOf(groups.size, "point")} are shown.`;
  return [
    ...(drawn.length < groups.size ? [note(thinned)] : []),
    {
      kind: "sweep",
      parameters: parameters.map(({ name, values }) => ({ name, values })),
      figures,
      firstFigure,
      points,
    },
  ];
}

/** `path` is where the table is. */
export function sweepReport(result: SweepResult, path: string): Report {
  const { columns, parameters, rows } = result.table;
  const figures = columns.slice(columns.indexOf("status")).flatMap((name) => {
    const axis = AXES.get(name.split(".")[0]);
    return axis ? { name, axis } : [];
  });
  const given = ["run", ...parameters, "seed", "status"];
  const figure = (cell: Cell) => (typeof cell === "number" ? formatNumber(cell) : "");
  const runs = {
    columns: [...given, ...figures.map(({ name }) => name), "warnings"],
    firstNumber: 0,
    rows: rows.map((row) => [
      ...given.map((name) => String(row[name] ?? "")),
      ...figures.map(({ name }) => figure(row[name])),
      String(row.warnings ?? ""),
    ]),
  };
  const failures = {
    columns: ["Run", "Error"],
    rows: rows.filter(({ status }) => status === "failed").map(({ run, error }) => [`${run}`, `${error}`]),
  };
  return {
    title: `A sweep of ${countOf(rows.length, "run")}`,
    subtitle: `${path}; over ${parameters.join(", ") || "seeds"}`,
    verdicts: verdictsOf(result),
    warnings: result.warnings,
    sections: [
      { title: "Figures", blocks: pointBlocks(result.table, figures) },
      { title: "Failures", blocks: table(failures, path) },
      { title: "Runs", blocks: table(runs, path) },
    ].filter(({ blocks }) => blocks.length > 0),
  };
}
