import type { Run } from "@vspin/api";
import { binnedRate, hasPopulation, secondsOf } from "../frame/activity.ts";

export const CHANNELS = [1, 2, 3];

/** The stretches over which the output has settled, before and after each request. */
export const WINDOWS = [
  { fromMs: 1000, toMs: 3000, input: "no request" },
  { fromMs: 4000, toMs: 6000, input: "15 Hz to channel 1" },
  { fromMs: 7000, toMs: 9000, input: "25 Hz to channel 2 as well" },
];

/** An SNr at rest fires at 20 to 34 Hz, which holds its action back. */
const RELEASE_HZ = 20;
const SHORTEST_WINDOW_MS = 200;

/** Says which action was selected in each window that the run reached. */
export function describeRun(run: Run): string[] {
  if (!hasPopulation(run, "SNr_1")) return [];
  const reached = WINDOWS.filter(({ fromMs }) => run.modelMs >= fromMs + SHORTEST_WINDOW_MS);
  const lines = reached.map(({ fromMs, toMs, input }) => {
    const endMs = Math.min(toMs, run.modelMs);
    const rates = CHANNELS.map((channel) => binnedRate(run, `SNr_${channel}`, fromMs, endMs));
    const lowest = Math.min(...rates);
    const verdict =
      lowest < RELEASE_HZ ? `action ${rates.indexOf(lowest) + 1} selected` : "no action selected";
    const shown = rates.map((rate) => rate.toFixed(1)).join(" / ");
    return `${secondsOf(fromMs, endMs)}: ${verdict} (${input}; SNr fires at ${shown} Hz)`;
  });
  if (reached.length < WINDOWS.length)
    lines.push("Requests come at 3 s and 6 s: run for 9 s or more to see both.");
  return lines;
}
