import { countOf, formatBytes, formatCount, formatNumber, formatPercent } from "@vspin/base";
import { LINK_NAMES } from "@vspin/machine";
import type { Hotspot, MapDocument } from "@vspin/profiler";
import { coordinates, table } from "./blocks.ts";
import type { Block, Verdict } from "./types.ts";

/** A network that does not fit has no mapping, and so no report: the command says what would fit. */
export function fitVerdict({ cores, chips, boards, machine }: MapDocument): Verdict {
  return {
    question: "Does it fit?",
    answer: `Yes, on ${countOf(boards, "board")}`,
    good: true,
    detail:
      `${formatCount(cores.total)} of ${countOf(machine.application_cores, "core")} on ${countOf(chips, "chip")} of ${machine.name}: ` +
      `${formatCount(cores.neuron)} neuron, ${cores.synapse > 0 ? `${formatCount(cores.synapse)} synapse, ` : ""}${formatCount(cores.source)} source, ${formatCount(cores.delay)} delay.`,
  };
}

export function sizeOf({ neurons, synapses, toolchain }: MapDocument): string {
  return `${countOf(neurons, "neuron")}, ${countOf(synapses, "synapse")}; toolchain ${toolchain}`;
}

function budgetBars({ budgets }: MapDocument): Block[] {
  const named = [
    ["DTCM", budgets.dtcm_bytes, formatBytes],
    ["SDRAM", budgets.sdram_bytes, formatBytes],
    ["Routing entries", budgets.routing_entries, formatCount],
    ["Words in a row", budgets.row_words, formatCount],
  ] as const;
  const bars = named.flatMap(([label, fullest, format]) => {
    if (!fullest) return [];
    const { used, limit, where } = fullest;
    const text = `${formatPercent(used / limit)}: ${format(used)} of ${format(limit)}, ${where}`;
    return { label, share: used / limit, text };
  });
  return bars.length > 0 ? [{ kind: "bars", title: "The fullest of each budget", bars }] : [];
}

function populationTable({ populations }: MapDocument): Block[] {
  const ran = populations.some(({ measured_rate_hz }) => measured_rate_hz !== undefined);
  const isSplit = populations.some(({ synapse_cores }) => synapse_cores > 0);
  const columns = [
    "Population",
    "Size",
    "Per core",
    "Cores",
    ...(isSplit ? ["Synapse cores"] : []),
    "Delay cores",
    "Most DTCM",
    "Most SDRAM",
  ];
  return table({
    title: "Populations",
    columns: [...columns, "Assumed rate (Hz)", ...(ran ? ["Measured rate (Hz)"] : [])],
    firstNumber: 1,
    rows: populations.map((one) => [
      one.label,
      ...[
        one.size,
        one.neurons_per_core,
        one.cores,
        ...(isSplit ? [one.synapse_cores] : []),
        one.delay_cores,
      ].map(formatCount),
      ...[one.dtcm_bytes, one.sdram_bytes].map((bytes) =>
        Number.isNaN(bytes) ? "not known" : formatBytes(bytes),
      ),
      ...[one.expected_rate_hz, one.measured_rate_hz].filter((hz) => hz !== undefined).map(formatNumber),
    ]),
  });
}

function trafficTable(document: MapDocument): Block[] {
  const ran = document.measured_link_packets_per_s !== undefined;
  const row = (name: string, { projections, packets_per_s, measured_packets_per_s }: Hotspot) => [
    name,
    projections.map(({ label }) => label).join(", "),
    ...[packets_per_s, measured_packets_per_s].filter((count) => count !== undefined).map(formatNumber),
  ];
  return table({
    title: "The busiest links and routers",
    columns: ["Where", "Mainly for", "Expected (packets/s)", ...(ran ? ["Measured (packets/s)"] : [])],
    firstNumber: 2,
    rows: [
      ...document.busiest_links.map((at) =>
        row(`Link ${LINK_NAMES[at.link]} of ${coordinates(at.x, at.y)}`, at),
      ),
      ...document.busiest_chips.map((at) => row(`Router of ${coordinates(at.x, at.y)}`, at)),
    ],
  });
}

export function placementBlocks(document: MapDocument): Block[] {
  return [...budgetBars(document), ...populationTable(document), ...trafficTable(document)];
}
