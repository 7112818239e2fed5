import { countOf, formatBytes, formatCount, formatNumber, formatSeconds, sum } from "@vspin/base";
import type { Series } from "@vspin/emulator";
import type { Run, RunDocument } from "@vspin/simulator";
import { sparkline } from "../terminal/plot.ts";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";
import { energyLines } from "./energy.ts";
import { fileLines } from "./files.ts";
import { mapLines } from "./map.ts";
import { slippageLines } from "./slippage.ts";

const PLOT_WIDTH = 32;
const MOST_POPULATIONS = 40;

interface RunExtras {
  out?: string;
  profile?: boolean;
}

function headLines(
  { title, mapping, model_ms, seed, arithmetic, partial }: RunDocument,
  machine: string,
): string[] {
  return [
    `${title ? `${plain(title)}: ` : ""}${countOf(mapping.neurons, "neuron")}, ${countOf(mapping.synapses, "synapse")}`,
    `${countOf(mapping.cores.total, "core")} on ${countOf(mapping.chips, "chip")} of ${countOf(mapping.boards, `${plain(machine)} board`)}; ` +
      `toolchain ${mapping.toolchain}, ${arithmetic}, seed ${seed}; ${formatSeconds(model_ms / 1000)} of model time${partial ? " (stopped early)" : ""}`,
  ];
}

/** Spikes per tick, since the last bin may be only partly filled. */
function activityPlot({ binTicks, values }: Series, ticks: number): string {
  const perTick = values.map(
    (spikes, bin) => spikes / Math.max(1, Math.min(binTicks, ticks - bin * binTicks)),
  );
  return sparkline(perTick, PLOT_WIDTH);
}

/** Neurons first, then sources, each in the network's order. */
function populationLines({ mapping, record }: Run, document: RunDocument): string[] {
  const { populations } = mapping.network;
  const ticks = sum(record.segmentTicks);
  const isSource = (index: number) => Number(populations[index].kind !== "neuron");
  const shown = [...populations.keys()].sort((a, b) => isSource(a) - isSource(b)).slice(0, MOST_POPULATIONS);
  const rows = shown.map((index) => {
    const { label } = populations[index];
    const { size, spikes, rate_hz } = document.populations[label];
    const cores = mapping.cores.filter(({ population }) => population === index).length;
    const counts = [size, cores, spikes].map(formatCount);
    return [label, ...counts, formatNumber(rate_hz), activityPlot(record.populations[index].activity, ticks)];
  });
  const unlisted = populations.length - shown.length;
  return [
    ...table([["Population", "Size", "Cores", "Spikes", "Hz", "Activity"], ...rows], "lrrrr"),
    ...(unlisted > 0 ? [`and ${formatCount(unlisted)} more, which --json lists`] : []),
  ];
}

function rewiringLines({ rewiring = {} }: RunDocument): string[] {
  const rows = Object.entries(rewiring).map(([label, counts]) => [
    label,
    ...[counts.first_synapses, counts.formed, counts.eliminated, counts.final_synapses].map(formatCount),
  ]);
  if (rows.length === 0) return [];
  const unlisted = rows.length - MOST_POPULATIONS;
  return [
    ...table(
      [["Rewired", "At the start", "Formed", "Eliminated", "At the end"], ...rows.slice(0, MOST_POPULATIONS)],
      "lrrrr",
    ),
    ...(unlisted > 0 ? [`and ${formatCount(unlisted)} more, which --json lists`] : []),
  ];
}

function fitLines({ fit }: RunDocument): string[] {
  if (!fit) return [];
  const [limits, split] = [fit.neurons_per_core, fit.synapse_cores ?? {}].map((counts) =>
    Object.entries(counts).map(([label, count]) => `${plain(label)} ${count}`),
  );
  const trials = countOf(fit.trials, "trial run");
  if (limits.length === 0)
    return [fit.holds ? "The network needs no more cores." : `More cores did not help in ${trials}.`];
  return [
    `${fit.holds ? "Fitted" : "The closest fit"} in ${trials}. To keep it, set neurons_per_core: ${limits.join(", ")}` +
      `${split.length > 0 ? `; and synapse_cores: ${split.join(", ")}` : ""}.`,
  ];
}

function hostLines({ host, model_ms }: RunDocument): string[] {
  const factor = host.real_time_factor;
  const speed =
    factor < 1 ? `${formatNumber(1 / factor)} times faster` : `${formatNumber(factor)} times slower`;
  const pace = model_ms > 0 && factor > 0 && !host.lateness ? ` (${speed} than real time)` : "";
  const lines = [
    `This computer built it in ${formatSeconds(host.build_s)} and ran it in ${formatSeconds(host.run_s)}${pace}, ` +
      `with ${countOf(host.threads, "thread")}${host.backend === "native" ? ", native code" : ""} and ${formatBytes(host.peak_rss_bytes)}.`,
  ];
  if (!host.lateness) return lines;
  const { median_ms, p99_ms, worst_ms, ticks_missed } = host.lateness;
  const [median, p99, worst] = [median_ms, p99_ms, worst_ms].map(formatNumber);
  return [
    ...lines,
    `  Lateness per tick: median ${median} ms, 99th percentile ${p99} ms, worst ${worst} ms; ${countOf(ticks_missed, "tick")} missed.`,
  ];
}

export function runLines(run: Run, document: RunDocument, { out, profile }: RunExtras): string[] {
  const board =
    document.model_ms > 0 ? [...slippageLines(document.slippage), ...energyLines(document.energy)] : [];
  const saved =
    out === undefined ? [] : [`Saved ${run.partial ? "the partial run" : "the run"} in ${plain(out)}.`];
  const blocks = [
    headLines(document, run.mapping.machine.name),
    fileLines(run.mapping.network),
    profile ? mapLines(run.mapping, document.mapping).slice(3) : [],
    populationLines(run, document),
    rewiringLines(document),
    [...fitLines(document), ...board, ...hostLines(document), ...saved],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}
