import {
  type DelimitedText,
  formatNumber,
  InputError,
  quoted,
  readDelimited,
  type Warning,
} from "@vspin/base";
import { isIndex, notAnIndex } from "../file/values.ts";
import type { Lists, Population } from "../types.ts";
import { type Field, TIME_UNITS } from "./header.ts";
import { tooLong } from "./length.ts";
import { recordedVariableOf } from "./pynn-header.ts";
import type { Where } from "./selection.ts";
import { OTHER_LAYOUTS, readSpikeRows, type SpikeLayout, type SpikeReader } from "./spike-rows.ts";
import { firingAmong, Spikes } from "./spikes.ts";
import { type FileSummary, type Findings, spanOf } from "./summary.ts";
import { openTable, type Table } from "./table.ts";

export interface SpikeFileOptions {
  columns?: string[];
  where?: Where;
  layout?: SpikeLayout;
  time_unit?: keyof typeof TIME_UNITS;
}

export const TIME_FIELD: Field = {
  name: "time",
  aliases: ["t", "ts", "times", "timestamp", "timestamps", "spiketime", "spiketimes"],
  units: TIME_UNITS,
};

const NEURON_NAMES = ["neuron", "cell", "node", "sender"].flatMap((stem) =>
  ["", "s", "id", "ids", "idx", "index"].map((suffix) => stem + suffix),
);

const FIELDS: Field[] = [
  {
    name: "neuron",
    aliases: ["i", "id", "ids", "gid", "gids", "idx", "index", "indices", "source", ...NEURON_NAMES],
    optional: true,
    isWhole: true,
  },
  TIME_FIELD,
];

const SELECTION = { labels: ["population", "pop", "segment", "trial"], implied: { variable: "spikes" } };

interface Reading extends Pick<FileSummary, "format" | "passed_over"> {
  isForAll?: boolean;
  hasUnit?: boolean;
}

/** Rows of neuron and time, or of times alone, at which every neuron fires. */
export function readSpikeList(
  path: string,
  options: SpikeFileOptions,
  population: Pick<Population, "label" | "size">,
  timestepMs: number,
  { warnings, files }: Findings,
): Lists {
  const spikes = new Spikes();
  const onSpike: SpikeReader = (neuron, time) => {
    if (!isIndex(neuron, population)) return notAnIndex(neuron, population);
    if (!(time >= 0 && time < Infinity)) return `the time is ${time}. Give 0 or more.`;
    return spikes.add(neuron, time) ? undefined : tooLong("spikes");
  };
  const { isForAll, hasUnit, ...described }: Reading = readDelimited({ path }, (text) =>
    options.layout
      ? readSpikeRows(text, options.layout, onSpike)
      : readSpikeTable(text, options, onSpike, warnings),
  );
  const lists = spikes.toLists(isForAll ? 1 : population.size);
  if (options.time_unit && !hasUnit) {
    for (let spike = 0; spike < lists.values.length; spike++)
      lists.values[spike] *= TIME_UNITS[options.time_unit];
  }
  const [count, span_ms] = [lists.values.length, spanOf(lists.values)];
  if (!options.time_unit && !hasUnit && span_ms)
    warnings.push(...secondsWarning(path, lists, span_ms[1], timestepMs));
  const copies = isForAll ? population.size : 1;
  files.push({
    path,
    ...described,
    kind: "spikes",
    count: count * copies,
    neurons: firingAmong(lists) * copies,
    span_ms,
  });
  return lists;
}

function readSpikeTable(
  text: DelimitedText,
  { columns, where, time_unit }: SpikeFileOptions,
  onSpike: SpikeReader,
  warnings: Warning[],
): Reading {
  const variable = recordedVariableOf(text);
  if (variable !== undefined && variable !== "spikes") {
    const problem = `this is PyNN's recording of ${quoted(variable.slice(0, 40))}, and holds no spikes.`;
    throw new InputError(text.path, `${problem} Give the file that printSpikes wrote.`);
  }
  const pair = variable ? ["time", "neuron"] : ["neuron", "time"];
  const usualOrder = (width: number) => (width === 1 ? ["time"] : pair);
  const form = {
    fields: FIELDS,
    ...SELECTION,
    usualOrder,
    columns,
    where,
    otherLayouts: OTHER_LAYOUTS,
    warnings,
  };
  const table = openTable(text, form);
  if (!table) return { format: "no rows", passed_over: [], isForAll: true };
  const isForAll = !table.headings.some(({ field }) => field === 0);
  const isNamed = Boolean(columns ?? table.layout.header ?? variable);
  if (isForAll && !columns) refuseUnknownColumns(table);
  if (!isNamed) refuseListsInCells(text.path, table);
  const unit = table.factorOf(1);
  if (unit && time_unit && unit !== TIME_UNITS[time_unit])
    throw new InputError(
      table.place,
      `the header gives another unit than time_unit, ${time_unit}. Remove one.`,
    );
  table.read((row) => {
    const problem = onSpike(isForAll ? 0 : row[0], row[1]);
    const mayBeSwapped = problem?.includes("has no neuron") && !isNamed;
    return mayBeSwapped ? `${problem} If this is a time, add a header such as "time neuron".` : problem;
  });
  const { format, passed_over } = table.describe();
  const remark = variable ? "PyNN 0.7: " : isForAll ? "for every neuron: " : "";
  return { format: remark + format, passed_over, isForAll, hasUnit: unit !== undefined };
}

/** Any of them might say which neuron fires. */
function refuseUnknownColumns({ unread, headings, layout, place }: Table): void {
  const first = Number(layout.sample[0].cells[0]);
  const numbersRows = first <= 1 && layout.sample.every(({ cells }, row) => Number(cells[0]) === first + row);
  const column = unread.find(
    (at) =>
      layout.sample.some(({ cells }) => cells[at]) && !(at === 0 && headings[0].name === "" && numbersRows),
  );
  if (column === undefined) return;
  const { name } = headings[column];
  const order = headings.map(({ field }) => (field === 1 ? "time" : '"-"')).join(", ");
  throw new InputError(
    place,
    `${name ? `the column ${quoted(name.slice(0, 60))}` : `column ${column + 1}, which has no name,`} could say which neuron fires, ` +
      `or the times could be for every neuron. Call it neuron, or set columns: [${order}] beside file to pass it over.`,
  );
}

/** `7;100,101,102` would pass for a time with its thousands grouped. */
function refuseListsInCells(path: string, { layout }: Table): void {
  const row = layout.sample.find(({ cells }) => cells.some((cell) => /^\d+(,\d+){2,}$/.test(cell)));
  if (!row) return;
  const problem = `${quoted(row.text.slice(0, 40))} could hold a list, or a number with its thousands grouped.`;
  throw new InputError(
    `${path}: line ${row.number}`,
    `${problem} ${OTHER_LAYOUTS} Else add the header neuron, time.`,
  );
}

/** Times in seconds, as Brian writes them, crowd into the first few steps when they are taken for ms. */
function secondsWarning(path: string, { offsets, values }: Lists, latest: number, stepMs: number): Warning[] {
  let crowded = 0;
  for (let list = 1; list < offsets.length; list++) {
    for (let spike = offsets[list - 1] + 1; spike < offsets[list]; spike++) {
      const gap = values[spike] - values[spike - 1];
      if (gap > 0 && gap < 0.75 * stepMs) crowded++;
    }
  }
  const isInOneStep = latest > 0 && latest < stepMs;
  if (!isInOneStep && crowded <= values.length / 2) return [];
  const sign = isInOneStep
    ? `all times fall within one step of ${stepMs} ms (the latest is ${formatNumber(latest)})`
    : `most spikes follow another of the same neuron within one step of ${stepMs} ms`;
  const message = `${path}: ${sign}, so they may be seconds. They were read as ms. Set time_unit beside file to s or ms.`;
  return [{ code: "times_may_be_seconds", message }];
}
