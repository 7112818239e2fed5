import { formatJoules, formatNumber, formatPercent, formatSeconds } from "@vspin/base";
import type { Energy } from "@vspin/profiler";
import { note, table } from "./blocks.ts";
import type { Bars, Section, Verdict } from "./types.ts";

export const ENERGY_QUESTION = "How much energy?";

export function energyVerdict(energy: Energy): Verdict {
  const question = ENERGY_QUESTION;
  if (energy.baseline_watts === null) return { question, answer: "Not known", detail: energy.reason };
  const margin = energy.uncertainty === null ? "" : ` ± ${formatPercent(energy.uncertainty)}`;
  const needed = energy.at_needed_time_scale;
  if (needed) {
    return {
      question,
      answer: `${formatJoules(needed.total_joules)} in ${formatSeconds(needed.board_seconds)}`,
      detail:
        `At time scale ${needed.time_scale_factor}, which the board needs: ${formatNumber(energy.baseline_watts)} W idle, and an ` +
        `estimated ${formatNumber(needed.increment_watts)} W${margin} for the network. A board that kept up as asked would ` +
        `take ${formatJoules(energy.total_joules)} in ${formatSeconds(energy.board_seconds)}.`,
    };
  }
  return {
    question,
    answer: `${formatJoules(energy.total_joules)} in ${formatSeconds(energy.board_seconds)}`,
    detail:
      `${formatNumber(energy.baseline_watts)} W idle, and an estimated ${formatNumber(energy.increment_watts)} W${margin} ` +
      "for the network, over the board's time.",
  };
}

function powerBars(title: string, parts: [string, number][], totalWatts: number, seconds: number): Bars {
  const bars = parts.map(([label, watts]) => {
    const share = totalWatts > 0 ? watts / totalWatts : 0;
    const text = `${formatPercent(share)}: ${formatJoules(watts).replace("J", "W")}, ${formatJoules(watts * seconds)}`;
    return { label, share, text };
  });
  return { kind: "bars", title, bars };
}

export function energySections(energy: Energy): Section[] {
  if (energy.baseline_watts === null) return [];
  const { increment, phases, board_seconds: seconds } = energy;
  const whole: [string, number][] = [
    ["Idle boards", energy.baseline_watts],
    ["The network", energy.increment_watts],
  ];
  const causes: [string, number][] = [
    ["Running boards", increment.boards_watts],
    ["Waiting cores", increment.waiting_watts],
    ["Busy cores", increment.busy_watts],
    ["Packets", increment.packets_watts],
  ];
  const costs = [
    ["spike", energy.per_spike],
    ["synaptic event", energy.per_synaptic_event],
  ] as const;
  const blocks = [
    ...(energy.at_needed_time_scale
      ? [note("These are the figures of a board that kept up at the time scale asked for.")]
      : []),
    powerBars("All the power", whole, energy.total_watts, seconds),
    powerBars("The network's part, by cause", causes, energy.increment_watts, seconds),
    ...table({
      title: "By phase",
      columns: ["Phase", "Board time", "Energy"],
      firstNumber: 1,
      rows: Object.entries({
        "Loading (rough)": phases.loading,
        Execution: phases.execution,
        "Reading back (rough)": phases.extraction,
      }).map(([name, phase]) => [name, formatSeconds(phase.seconds), formatJoules(phase.joules)]),
    }),
    ...costs.flatMap(([name, cost]) =>
      cost
        ? note(
            `Per ${name}: ${formatJoules(cost.increment_joules)} above idle, ${formatJoules(cost.total_joules)} in all.`,
          )
        : [],
    ),
    note(`These are estimates. Their basis: ${energy.basis}`),
  ];
  return [{ title: "Energy", blocks }];
}
