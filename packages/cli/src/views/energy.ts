import { formatJoules, formatNumber, formatPercent, formatSeconds } from "@vspin/base";
import type { Energy } from "@vspin/profiler";
import { plain } from "../terminal/text.ts";

export function energyLines(energy: Energy): string[] {
  if (energy.baseline_watts === null) return [`Energy is not known: ${plain(energy.reason)}`];
  const { uncertainty, toolchain, per_spike: spike, per_synaptic_event: event } = energy;
  const margin = uncertainty === null ? "estimated" : `estimated, +-${formatPercent(uncertainty)}`;
  const details = [
    `${formatJoules(energy.increment_joules)} above idle`,
    ...(spike ? [`${formatJoules(spike.increment_joules)} per spike`] : []),
    ...(event ? [`${formatJoules(event.increment_joules)} per synaptic event`] : []),
  ];
  const theirs = toolchain
    ? `; sPyNNaker's model gives ${formatNumber(toolchain.baseline_watts)} W + ${formatNumber(toolchain.increment_watts)} W`
    : "";
  const needed = energy.at_needed_time_scale;
  if (needed) {
    return [
      `At time scale ${needed.time_scale_factor} it draws ${formatNumber(energy.baseline_watts)} W idle + ` +
        `${formatNumber(needed.increment_watts)} W (${margin}): ${formatJoules(needed.total_joules)} in ` +
        `${formatSeconds(needed.board_seconds)} of board time.`,
      `  A board that kept up as asked would take ${formatJoules(energy.total_joules)} in ${formatSeconds(energy.board_seconds)}.`,
    ];
  }
  return [
    `It draws ${formatNumber(energy.baseline_watts)} W idle + ${formatNumber(energy.increment_watts)} W (${margin}): ` +
      `${formatJoules(energy.total_joules)} in ${formatSeconds(energy.board_seconds)} of board time.`,
    `  ${details.join(", ")}${theirs}.`,
  ];
}
