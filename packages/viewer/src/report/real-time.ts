import { countOf, formatCount, formatNumber, formatPercent } from "@vspin/base";
import { CORE_KINDS } from "@vspin/mapper";
import { keepsUp, type Slippage, type SlippageEstimate } from "@vspin/profiler";
import { coordinates, note, table } from "./blocks.ts";
import type { Block, Verdict } from "./types.ts";

const BUSIEST = 8;

const LOSSES: Record<Slippage["losses"][number]["place"], string> = {
  input_buffer: "Full input buffer",
  late_spike_dropped: "Dropped for being late",
  router: "Dropped by the router",
};

export function realTimeVerdict(slippage: Slippage | SlippageEstimate): Verdict {
  const { time_scale_factor: factor, needed_time_scale_factor: needed, overrun_cores: overrun } = slippage;
  const ran = "timing" in slippage;
  const holds = keepsUp(slippage);
  const counted = ran && slippage.counted;
  const inexact = counted ? "at least " : "about ";
  const about = ran && slippage.needed_is_exact ? "" : inexact;
  const basis = counted ? "The ARM engine counted the cycles." : "Board time is an estimate.";
  const asked = holds ? `No, but holds time scale ${factor}` : `No: needs time scale ${about}${needed}`;
  const inRealTime = holds ? "Yes" : `Yes, but not time scale ${factor}`;
  const details = [
    `The busiest tick takes ${formatPercent(slippage.worst_load)} of its ${formatNumber(slippage.tick_us)} µs.`,
    overrun > 0 && `${countOf(overrun, "core overruns", "cores overrun")} at time scale ${factor}.`,
    ran && slippage.lost_packets > 0 && `${countOf(slippage.lost_packets, "packet is", "packets are")} lost.`,
    needed < factor && `Time scale ${needed} would do.`,
    ran ? basis : "Estimated from the assumed rates.",
  ];
  return {
    question: "Does it hold real time?",
    answer: needed === 1 ? inRealTime : asked,
    // A run that was slowed on purpose, and keeps up, is no bad news.
    good: holds && needed > 1 ? undefined : holds,
    detail: details.filter(Boolean).join(" "),
  };
}

function busiestCores(slippage: Slippage | SlippageEstimate): Block[] {
  const cores: SlippageEstimate["cores"] | Slippage["cores"] = slippage.cores;
  const worst = new Map<string, (typeof cores)[number]>();
  for (const core of [...cores].sort((a, b) => b.worst_load - a.worst_load)) {
    const group = `${core.kind} ${core.population}`;
    if (worst.size < BUSIEST && !worst.has(group)) worst.set(group, core);
  }
  return table({
    title: "The busiest core of the busiest populations",
    columns: [
      "Population",
      "Neurons",
      "Core",
      "Mean load",
      "Worst load",
      ...("timing" in slippage ? ["Late ticks"] : []),
    ],
    firstNumber: 3,
    rows: [...worst.values()].map((core) => [
      CORE_KINDS[core.kind].fires ? core.population : `${core.population} (${core.kind}s)`,
      `${core.first}–${core.last}`,
      coordinates(core.x, core.y, core.p),
      ...[core.mean_load, core.worst_load].map(formatPercent),
      ...("overrun_ticks" in core ? [formatCount(Number(core.overrun_ticks))] : []),
    ]),
  });
}

function effects({ timing, losses, overrun_cores }: Slippage): Block[] {
  if (timing === "ideal" && overrun_cores > 0)
    return [
      note("The spikes are those of a board that keeps up; --timing board shows what this one would do."),
    ];
  return table({
    title: "Lost packets",
    columns: ["Why", "Where", "Population", "Packets"],
    firstNumber: 3,
    rows: losses.map(({ place, x, y, p, population = "", packets }) => [
      LOSSES[place],
      coordinates(x, y, p),
      population,
      formatCount(packets),
    ]),
  });
}

function counters({ provenance }: Slippage): Block[] {
  return table({
    title: "Provenance, by the toolchain's names",
    columns: ["Counter", "Over all cores and chips"],
    firstNumber: 1,
    rows: Object.entries(provenance).flatMap(([name, count]) =>
      count > 0 ? [[name, formatCount(count)]] : [],
    ),
  });
}

export function loadBlocks(slippage: Slippage | SlippageEstimate): Block[] {
  return [
    ...busiestCores(slippage),
    ...("timing" in slippage ? [...effects(slippage), ...counters(slippage)] : []),
  ];
}
