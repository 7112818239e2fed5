import { InputError, matchesOver, parseWith, readData, readText, type Warning } from "@vspin/base";
import { z } from "zod";
import { cellValue, readRecords } from "./records.ts";
import type { Point, Sweep } from "./types.ts";

const MOST_RUNS = 1_000_000;

const pointsSchema = z
  .array(z.record(z.string(), z.union([z.number(), z.boolean(), z.string()])))
  .min(1)
  .max(MOST_RUNS);

/** Reads `KEY=A,B,C`. Each of the values may be a range, `FROM:TO` or `FROM:TO:STEP`, with both ends. */
export function parseAxis(text: string): [string, Point[string][]] {
  const [, name, list] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) {
    throw new InputError("--vary", `got "${text}". Write KEY=A,B,C or KEY=FROM:TO:STEP, as in rate=10:50:5.`);
  }
  const place = `--vary ${name}`;
  const values: Point[string][] = [];
  for (const item of list.split(",").map((part) => part.trim())) {
    if (item === "") throw new InputError(place, "a value is missing between the commas.");
    const ends = item.split(":").map((end) => cellValue(end));
    const isRange = ends.length > 1 && ends.every((end) => typeof end === "number");
    for (const value of isRange ? range(ends, MOST_RUNS - values.length, place) : [cellValue(item)])
      values.push(value);
  }
  return [name, values];
}

function range(
  [from, to, step = to < from ? -1 : 1, ...rest]: number[],
  room: number,
  place: string,
): number[] {
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (rest.length > 0 || !Number.isFinite(count) || count < 1) {
    throw new InputError(place, `steps of ${step} do not lead from ${from} to ${to}. Write FROM:TO:STEP.`);
  }
  if (count > room) throw tooMany(place);
  // Rounded at the size of the ends, so that -0.3:0.3:0.1 passes through 0 itself.
  const decimals = Math.min(
    100,
    Math.max(0, 13 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to))))),
  );
  return Array.from({ length: count }, (_, i) => Number((from + i * step).toFixed(decimals)) + 0);
}

/** Reads a list of points: a JSON or YAML list of objects, or a table with a column for each name. */
export function readPoints(path: string, warnings: Warning[] = []): Point[] {
  if (/\.(json|ya?ml)$/i.test(path))
    return parseWith(pointsSchema, readData(path, warnings), path).map(withoutQuotes);
  const text = readText(path, warnings);
  // Lines that start with a value, one of which is the header.
  if (matchesOver(text, /^[\w"+.-]/gm, MOST_RUNS + 1)) throw tooMany(path);
  const { columns, rows, valueIn } = readRecords({ path, text, warnings });
  if (rows.length === 0 || columns.some((name) => typeof cellValue(name) === "number")) {
    throw new InputError(
      path,
      "expected a header of parameter names, and then a row of values for each point.",
    );
  }
  return rows.map(({ cells, number }) => {
    const place = `${path}: line ${number}`;
    if (cells.length !== columns.length || cells.includes("")) {
      const cure = cells.length > columns.length ? "Write decimals with a point." : "Fill the empty cell.";
      throw new InputError(place, `expected a value for each of ${columns.join(", ")}. ${cure}`);
    }
    const unclear = cells.find(
      (cell) => /^[+-]?\d+([.,]\d+){2,}$/.test(cell) && valueIn(cell, number) === cell,
    );
    if (unclear)
      throw new InputError(place, `"${unclear}" may group thousands. Write it with a decimal point only.`);
    return Object.fromEntries(columns.map((name, index) => [name, valueIn(cells[index], number)]));
  });
}

/** A number in quotes is that number, as it is in a table. One with a leading zero is a name. */
function withoutQuotes(point: Point): Point {
  const isQuoted = (value: unknown) =>
    typeof value === "string" && /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d{1,2})?$/i.test(value);
  return Object.fromEntries(
    Object.entries(point).map(([name, value]) => [name, isQuoted(value) ? Number(value) : value]),
  );
}

/** Every listed point with every point of the grid, and the names that they vary. */
export function expandPoints({ points = [{}], grid = [], fixed = {}, seeds = 1 }: Sweep) {
  const names = [...new Set(points.flatMap(Object.keys)), ...grid.map(([name]) => name)];
  const twice = firstRepeated([...names, ...Object.keys(fixed)]);
  if (twice !== undefined) throw new InputError(twice, "this is given twice. Set it or vary it, once.");
  if (grid.reduce((runs, [, values]) => runs * values.length, points.length * seeds) > MOST_RUNS)
    throw tooMany("sweep");
  const all = grid.reduce(
    (sofar, [name, values]) => sofar.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    points,
  );
  const repeated = firstRepeated(all.map((point) => names.map((name) => `${name}=${point[name]}`).join(" ")));
  if (repeated !== undefined)
    throw new InputError(repeated, "this point is listed twice. Repeat it with --seeds.");
  return { names, points: all };
}

function firstRepeated(texts: string[]): string | undefined {
  const seen = new Set<string>();
  return texts.find((text) => seen.size === seen.add(text).size);
}

function tooMany(place: string): InputError {
  return new InputError(
    place,
    `a sweep may have ${MOST_RUNS} runs. Use fewer values or seeds, or several sweeps.`,
  );
}
