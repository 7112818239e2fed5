import { countOf, formatNumber, type Warning } from "@vspin/base";

/** What was read from one file, so that a user can see a misreading that we could not. */
export interface FileSummary {
  path: string;
  /** What the file was taken for, such as `columns neuron, time` or `AEDAT 2.0, 346 by 260 pixels`. */
  format: string;
  kind: "connections" | "spikes" | "events";
  /** How many of those were used. */
  count: number;
  /** How many different neurons fire or, for connections, send. */
  neurons: number;
  /** For connections: how many different neurons receive. */
  targets?: number;
  /** The least and the greatest time or, for connections, delay. Null if there is none. */
  span_ms: [number, number] | null;
  /** Each kind of thing that was not used, such as `2 comments`. */
  passed_over: string[];
}

/** Where readers leave what they have to say. */
export interface Findings {
  warnings: Warning[];
  files: FileSummary[];
}

/** A summary as one sentence. */
export function describeFile(file: FileSummary): string {
  const { path, format, kind, count, neurons, targets, span_ms, passed_over } = file;
  const who =
    targets === undefined
      ? `of ${countOf(neurons, "neuron")}`
      : `from ${countOf(neurons, "neuron")} to ${formatNumber(targets)}`;
  const span = span_ms
    ? `, ${kind === "connections" ? "delays " : ""}${span_ms.map(formatNumber).join(" to ")} ms`
    : "";
  const rest = passed_over.length > 0 ? ` Passed over: ${passed_over.join("; ")}.` : "";
  return `Read ${path} (${format}): ${countOf(count, kind.slice(0, -1))} ${who}${span}.${rest}`;
}

export function spanOf(values: Float64Array): FileSummary["span_ms"] {
  let [least, most] = [Infinity, -Infinity];
  for (let index = 0; index < values.length; index++) {
    if (values[index] < least) least = values[index];
    if (values[index] > most) most = values[index];
  }
  return values.length > 0 ? [least, most] : null;
}

/** An entry of `passed_over`, or none if there is nothing to count. */
export function counted(count: number, noun: string, rest = ""): string[] {
  return count > 0 ? [`${countOf(count, noun)} ${rest}`.trim()] : [];
}
