import { countBelow, type DelimitedText, InputError, isComment, parseDecimal, quoted } from "@vspin/base";
import { counted, type FileSummary } from "./summary.ts";

/** Files with many spikes on a line, which nothing in them tells apart. */
export const SPIKE_LAYOUTS = ["row_per_neuron", "neuron_then_times", "time_then_neurons"] as const;
export type SpikeLayout = (typeof SPIKE_LAYOUTS)[number];

export const OTHER_LAYOUTS =
  "If a row holds many spikes, set layout beside file: row_per_neuron where it has one neuron's times, " +
  "time_then_neurons where a time is followed by the neurons that fire at it, or neuron_then_times.";

/** Takes a spike, and returns what is wrong with it, if anything. */
export type SpikeReader = (neuron: number, time: number) => string | undefined;

export function readSpikeRows(
  text: DelimitedText,
  layout: SpikeLayout,
  onSpike: SpikeReader,
): Pick<FileSummary, "format" | "passed_over"> {
  const { path, head } = text;
  const above = head.findIndex(
    (line) => !isComment(line.text) && !/^[^\d]*[a-z]{2}/i.test(line.text.replace(/nan/gi, "")),
  );
  if (above < 0) throw new InputError(path, "no rows of numbers were found. Check that it was saved.");
  const from = (head[above - 1]?.number ?? 0) + 1;
  const commentLines: number[] = [];
  // A blank line is a neuron that never fires, so neurons are counted by lines.
  const neuronAt = (line: number) => line - from - countBelow(commentLines, line);
  text.rows(
    { from, separator: ",", hasRemarks: true, onComment: (line) => commentLines.push(line) },
    ({ cells, number }) => {
      // NaN pads the shorter rows of a matrix.
      const words = cells
        .flatMap((cell) => cell.split(/[\s;:|,[\]()]+/))
        .filter((word) => !/^(nan)?$/i.test(word));
      const values = words.map(parseDecimal);
      for (let at = layout === "row_per_neuron" ? 0 : 1; at < values.length; at++) {
        const wrong = [0, at].find((index) => Number.isNaN(values[index]));
        const problem =
          wrong !== undefined
            ? `${quoted(words[wrong].slice(0, 40))} is no number. Give plain numbers, with decimal points.`
            : layout === "time_then_neurons"
              ? onSpike(values[at], values[0])
              : onSpike(layout === "row_per_neuron" ? neuronAt(number) : values[0], values[at]);
        if (problem) throw new InputError(`${path}: line ${number}`, problem);
      }
    },
  );
  return {
    format: layout,
    passed_over: [...counted(above, "line", "above the rows"), ...counted(commentLines.length, "comment")],
  };
}
