import type { Warning } from "@vspin/base";
import { isIndex, notAnIndex } from "../file/values.ts";
import { groupBy } from "../group.ts";
import type { Lists, Population } from "../types.ts";
import { Column } from "./column.ts";
import { type Field, TIME_UNITS } from "./header.ts";
import { readTable } from "./table.ts";

const MOST_SPIKES = 50_000_000;

export const TIME_FIELD: Field = {
  name: "time",
  aliases: ["t", "ts", "times", "timestamp", "timestamps", "spiketime", "spiketimes"],
  units: TIME_UNITS,
};

const FIELDS: Field[] = [
  {
    name: "neuron",
    aliases: [
      "i",
      "id",
      "index",
      "cell",
      "cellid",
      "neurons",
      "neuronid",
      "neuronindex",
      "sender",
      "senders",
      "source",
    ],
    optional: true,
  },
  TIME_FIELD,
];

/** Gathers spikes in any order. */
export class SpikeList {
  readonly #neurons = new Column();
  readonly #times = new Column();

  /** Returns a problem once the list is full. */
  add(neuron: number, time: number): string | undefined {
    if (this.#times.length === MOST_SPIKES)
      return `a source may have ${MOST_SPIKES} spikes. Use a part of the file.`;
    this.#neurons.push(neuron);
    this.#times.push(time);
    return undefined;
  }

  toLists(size: number): Lists {
    const { offsets, order } = groupBy(this.#neurons.values, size);
    const times = this.#times.values;
    const values = new Float64Array(order.length).map((_, index) => times[order[index]]);
    for (let neuron = 0; neuron < size; neuron++) {
      if (offsets[neuron + 1] - offsets[neuron] > 1)
        values.subarray(offsets[neuron], offsets[neuron + 1]).sort();
    }
    return { offsets, values };
  }
}

/** Rows of neuron and time, or of times alone, at which every neuron fires. */
export function readSpikeList(
  path: string,
  columns: string[] | undefined,
  population: Pick<Population, "label" | "size">,
  warnings: Warning[],
): Lists {
  const spikes = new SpikeList();
  const usualOrder = (width: number) => (width === 1 ? ["time"] : ["neuron", "time"]);
  const headings = readTable(path, { fields: FIELDS, usualOrder, columns, warnings }, (row) => {
    const neuron = Number.isNaN(row[0]) ? 0 : row[0];
    if (!isIndex(neuron, population)) {
      return `${notAnIndex(neuron, population)} If this is a time, add a header such as "time neuron".`;
    }
    return row[1] >= 0 && row[1] < Infinity
      ? spikes.add(neuron, row[1])
      : `the time is ${row[1]}. Give 0 or more.`;
  });
  return spikes.toLists(headings.some(({ field }) => field === 0) ? population.size : 1);
}
