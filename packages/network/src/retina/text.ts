import { type DelimitedText, InputError } from "@vspin/base";
import { type Field, TIME_UNITS } from "../lists/header.ts";
import type { TableForm } from "../lists/layout.ts";
import { refuseTooLong } from "../lists/length.ts";
import { TIME_FIELD } from "../lists/spike-list.ts";
import { openTable, type Table } from "../lists/table.ts";
import { DVS128, type Recording, type Sensor } from "./recording.ts";

type TimeUnit = keyof typeof TIME_UNITS;

const POLARITIES = new Map([
  ...["true", "on", "+"].map((word) => [word, 1] as const),
  ...["false", "off", "-"].map((word) => [word, 0] as const),
]);

const FIELDS: Field[] = [
  TIME_FIELD,
  { name: "x", aliases: ["column", "col"], isWhole: true },
  { name: "y", aliases: ["row"], isWhole: true },
  { name: "polarity", aliases: ["p", "pol", "on"], isWhole: true, words: POLARITIES },
];

/** Thrown at the first fraction among times that were taken for microseconds: the file is then read again. */
export class FractionFound extends Error {}

interface TextOptions extends Pick<TableForm, "columns" | "warnings"> {
  timeUnit?: TimeUnit;
  /** Whether an earlier attempt met a `FractionFound`. */
  hasFractions: boolean;
}

/** Rows of time, x, y and polarity. */
export function openText(
  text: DelimitedText,
  { columns, timeUnit, hasFractions, warnings }: TextOptions,
): Recording {
  const { path } = text;
  const table = openTable(text, {
    fields: FIELDS,
    usualOrder: () => FIELDS.map(({ name }) => name),
    canBeRow: (values) => !(values[3] > 1),
    ...{ columns, warnings, takesSize: true, isFiltered: true },
  });
  const named = table?.factorOf(0);
  if (named && timeUnit && named !== TIME_UNITS[timeUnit])
    throw new InputError(
      path,
      `the header gives another unit of time than time_unit, ${timeUnit}. Remove one.`,
    );
  const isGuessed = table !== undefined && !named && !timeUnit;
  const unit = timeUnit ?? (hasFractions ? "s" : "us");
  return {
    format: `text${isGuessed ? `, in ${unit}` : ""}`,
    sensor: table && (table.layout.size ?? sizeInHeader(table)),
    usualSensor: DVS128,
    // The table has already turned a named unit into ms.
    unitMs: named ? 1 : TIME_UNITS[unit],
    counts: "line",
    read(sink) {
      if (table && sink.keepsAll) refuseTooLong(path, text.head, table.layout.sample[0].number);
      const wantsWhole = isGuessed && !hasFractions;
      table?.read((row, line) => {
        if (wantsWhole && !Number.isInteger(row[0])) throw new FractionFound();
        if (row[3] === 1 || row[3] === 0 || row[3] === -1)
          return sink.add(row[0], row[1], row[2], row[3] === 1, line);
        return `the polarity is ${row[3]}. Give 1 for ON and 0 or -1 for OFF, or name the columns in a header.`;
      });
      if (isGuessed) {
        const guess = hasFractions ? "seconds" : "microseconds";
        const message = `${path} names no unit of time, so it was read as ${guess}. Set time_unit to s, ms, us or ns.`;
        warnings.push({ code: "time_unit_assumed", message });
      }
      return table?.describe().passed_over ?? [];
    },
  };
}

/** From columns such as `x@346` and `y@260`. */
function sizeInHeader({ headings }: Table): Sensor | undefined {
  const [width, height] = [1, 2].map((axis) =>
    Number(headings.find(({ field }) => field === axis)?.name.split("@")[1]),
  );
  return width > 0 && height > 0 ? { width, height } : undefined;
}
