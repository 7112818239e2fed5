import { countOf, formatCount, formatNumber, formatPercent, listed } from "@vspin/base";
import { CORE_KINDS } from "@vspin/mapper";
import { keepsUp, type Slippage, type SlippageEstimate } from "@vspin/profiler";
import { sparkline } from "../terminal/plot.ts";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";

const MOST_ROWS = 6;
const MOST_PLACES = 3;
const PLOT_WIDTH = 50;

type Core = SlippageEstimate["cores"][number];

const LOSS_NAMES: Record<Slippage["losses"][number]["place"], string> = {
  input_buffer: "to a full input buffer",
  late_spike_dropped: "dropped for being late",
  router: "dropped by a router",
};

/** Effects of overload other than lost packets, by the toolchain's counter. */
const EFFECTS = [
  ["Number_of_late_spikes", "late spike"],
  ["Skipped synapses", "skipped synapse"],
  ["Times_the_background_queue_overloaded", "lost update"],
  ["Times_the_callback_queue_was_overloaded", "lost timer tick"],
  ["Reinjected", "reinjected packet"],
];

function verdict(slippage: SlippageEstimate, qualifier = ""): string {
  const { time_scale_factor: factor, needed_time_scale_factor: needed, overrun_cores: overrun } = slippage;
  const scale = factor === 1 ? "real time" : `time scale ${factor}`;
  const peak = `the busiest tick takes ${formatPercent(slippage.worst_load)} of its ${formatNumber(slippage.tick_us)} us`;
  if (keepsUp(slippage)) return `holds ${scale}: ${peak}${needed < factor ? `; ${needed} would do` : ""}`;
  const cores = overrun > 0 ? `${countOf(overrun, "core overruns", "cores overrun")}, and ` : "";
  return `does not hold ${scale}: ${cores}${peak}. It needs --time-scale ${qualifier}${needed}`;
}

/** The worst core of each population and kind, worst first. */
function busiest<Load extends Core>(cores: Load[]): Load[] {
  const seen = new Set<string>();
  return cores
    .toSorted((a, b) => b.worst_load - a.worst_load)
    .filter(({ kind, population }) => seen.size < seen.add(`${kind} ${population}`).size)
    .slice(0, MOST_ROWS);
}

function nameOf({ population, kind, first, last, x, y, p }: Core): string[] {
  return [`${population}[${first}-${last}]${CORE_KINDS[kind].fires ? "" : ` ${kind}s`}`, `(${x},${y},${p})`];
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function slippageEstimateLines(estimate: SlippageEstimate): string[] {
  const rows = busiest(estimate.cores).map((core) => [
    ...nameOf(core),
    ...[core.mean_load, core.worst_load].map(formatPercent),
  ]);
  return [
    `At the expected rates the board ${verdict(estimate)}.`,
    ...indented(table([["busiest cores", "at", "mean", "worst"], ...rows], "llrr")),
  ];
}

/** One line where the board keeps up; otherwise also the cores, the lag and the losses. Warnings give the causes. */
export function slippageLines(slippage: Slippage): string[] {
  const [inexact, basis] = slippage.counted ? ["of at least ", "counted"] : ["of about ", "estimated"];
  const headline = `The board ${verdict(slippage, slippage.needed_is_exact ? "" : inexact)} (${basis}).`;
  if (keepsUp(slippage) && slippage.lost_packets === 0) return [headline];
  const rows = busiest(slippage.cores).map((core) => [
    ...nameOf(core),
    ...[core.mean_load, core.p99_load, core.worst_load].map(formatPercent),
    formatCount(core.overrun_ticks),
  ]);
  const { peak_load: loads, lag_ms: lags } = slippage.over_time;
  const plots = [
    ["peak load", sparkline(loads, PLOT_WIDTH), `up to ${formatPercent(Math.max(0, ...loads))}`],
    ["lag", sparkline(lags, PLOT_WIDTH), `up to ${formatNumber(Math.max(0, ...lags))} ms of model time`],
  ];
  return [
    headline,
    ...indented([
      ...table([["busiest cores", "at", "mean", "p99", "worst", "late ticks"], ...rows], "llrrrr"),
      ...table(slippage.counted ? plots.slice(0, 1) : plots),
      ...effectLines(slippage),
    ]),
  ];
}

function effectLines({ timing, losses, provenance }: Slippage): string[] {
  if (timing === "ideal")
    return ["The spikes are those of a board that keeps up; --timing board shows what this one would do."];
  const lost = Object.entries(LOSS_NAMES).flatMap(([place, name]) => {
    const here = losses.filter((loss) => loss.place === place);
    if (here.length === 0) return [];
    const total = here.reduce((sum, { packets }) => sum + packets, 0);
    const places = here.map(({ population, x, y, p }) =>
      population === undefined ? `(${x},${y})` : `${population} (${x},${y},${p})`,
    );
    return plain(`${countOf(total, "packet")} lost, ${name}: at ${listed(places, MOST_PLACES)}`);
  });
  const effects = EFFECTS.filter(([name]) => provenance[name] > 0).map(([name, noun]) =>
    countOf(provenance[name], noun),
  );
  return effects.length > 0 ? [...lost, effects.join(", ")] : lost;
}
