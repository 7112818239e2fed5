import { countOf, formatBytes, formatCount, formatNumber, formatPercent, formatSeconds } from "@vspin/base";
import { LINK_NAMES } from "@vspin/machine";
import type { Mapping } from "@vspin/mapper";
import { CORE_KINDS } from "@vspin/mapper";
import type { Hotspot, MapDocument, PopulationSummary } from "@vspin/profiler";
import { bar } from "../terminal/plot.ts";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";
import { drawBoard } from "./board.ts";

/** Without X, which marks dead parts. */
const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWYZ"];
const UNLISTED = "*";
/** Beyond a triad, a chip is drawn as one letter. */
const MOST_CHIPS_DRAWN_WIDE = 144;

/** The placement profile, as blocks of lines with an empty one between them. */
export function mapLines(mapping: Mapping, document: MapDocument): string[] {
  const letters = lettersOf(document.populations);
  const blocks = [
    headLines(mapping, document),
    boardLines(mapping, letters),
    populationLines(document.populations, letters),
    budgetLines(document),
    trafficLines(document),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}

export function stageLine(secondsByStage: Record<string, number>): string {
  const stages = Object.entries(secondsByStage);
  const total = stages.reduce((sum, [, seconds]) => sum + seconds, 0);
  return `Mapped in ${formatSeconds(total)}: ${stages.map(([stage, seconds]) => `${stage} ${formatSeconds(seconds)}`).join(", ")}`;
}

/** Expected traffic, with the measured beside it where the document is of a run. */
function trafficLines(document: MapDocument): string[] {
  const { link_packets_per_s: expected, measured_link_packets_per_s: measured, hops } = document;
  if (expected === 0 && !measured) return ["No packets are expected on any link."];
  const row = (name: string, spot: Hotspot) => [
    name,
    formatNumber(spot.packets_per_s),
    ...(spot.measured_packets_per_s === undefined ? [] : [formatNumber(spot.measured_packets_per_s)]),
    spot.projections.map(({ label }) => label).join(", "),
  ];
  const figures = measured === undefined ? ["expected"] : ["expected", "measured"];
  return [
    `Packets per second on all links: ${formatNumber(expected)} expected` +
      `${measured === undefined ? "" : `, ${formatNumber(measured)} measured`}. ` +
      `A packet takes ${formatNumber(hops.mean)} hops on average and ${hops.max} at most.`,
    ...table(
      [
        ["Busiest", ...figures, "mainly for"],
        ...document.busiest_links.map((spot) =>
          row(`link (${spot.x}, ${spot.y}) ${LINK_NAMES[spot.link]}`, spot),
        ),
        ...document.busiest_chips.map((spot) => row(`chip (${spot.x}, ${spot.y})`, spot)),
      ],
      `l${"r".repeat(figures.length)}`,
    ),
  ];
}

function headLines({ network }: Mapping, document: MapDocument): string[] {
  const { cores, machine } = document;
  return [
    `${network.title ? `${plain(network.title)}: ` : ""}${countOf(document.neurons, "neuron")}, ` +
      `${countOf(document.synapses, "synapse")} (toolchain ${document.toolchain}, placer ${document.placer})`,
    `${formatCount(cores.total)} of ${countOf(machine.application_cores, "core")} (${formatCount(cores.neuron)} neuron, ` +
      (cores.synapse > 0 ? `${formatCount(cores.synapse)} synapse, ` : "") +
      `${formatCount(cores.source)} source, ${formatCount(cores.delay)} delay) on ${countOf(document.chips, "chip")} and ` +
      `${document.boards} of ${countOf(machine.boards, "board")} of ${plain(machine.name)}`,
  ];
}

/** By population index: a letter for each of those that take the most cores. */
function lettersOf(populations: PopulationSummary[]): Map<number, string> {
  const coresOf = (index: number) =>
    populations[index].cores + populations[index].synapse_cores + populations[index].delay_cores;
  const largest = [...populations.keys()].sort((a, b) => coresOf(b) - coresOf(a)).slice(0, LETTERS.length);
  return new Map(largest.sort((a, b) => a - b).map((index, rank) => [index, LETTERS[rank]]));
}

function boardLines({ machine, cores }: Mapping, letters: Map<number, string>): string[] {
  const tenants = machine.chips.map(() => new Map<string, number>());
  for (const { chip, population, kind } of cores) {
    const letter = letters.get(population) ?? UNLISTED;
    const mark = CORE_KINDS[kind].repeatsSpikes ? letter.toLowerCase() : letter;
    tenants[chip].set(mark, (tenants[chip].get(mark) ?? 0) + 1);
  }
  const width = machine.chips.length > MOST_CHIPS_DRAWN_WIDE ? 1 : machine.boards > 1 ? 3 : 5;
  const cell = (chip: number) => {
    const marks = [...tenants[chip]].sort(([, a], [, b]) => b - a).map(([mark]) => mark);
    if (width === 1) return marks[0] ?? "·";
    return marks.length > width ? `${marks.slice(0, width - 1).join("")}+` : marks.join("") || "·";
  };
  const shown = width === 1 ? "its main population" : "its populations, those with most cores first";
  return [drawBoard(machine, cell), `Each chip shows ${shown}; small letters are delay cores.`];
}

function populationLines(populations: PopulationSummary[], letters: Map<number, string>): string[] {
  const ran = populations.some((population) => population.measured_rate_hz !== undefined);
  const isSplit = populations.some(({ synapse_cores }) => synapse_cores > 0);
  const rows = [...letters].map(([index, letter]) => {
    const { label, size, neurons_per_core, cores, delay_cores, ...rest } = populations[index];
    return [
      letter,
      label,
      ...[size, neurons_per_core, cores, ...(isSplit ? [rest.synapse_cores] : []), delay_cores].map(
        formatCount,
      ),
      ...[rest.dtcm_bytes, rest.sdram_bytes].map(formatBytes),
      ...[rest.expected_rate_hz, rest.measured_rate_hz].flatMap((hz) =>
        hz === undefined ? [] : formatNumber(hz),
      ),
    ];
  });
  const head = [
    "",
    "Population",
    "size",
    "per core",
    "cores",
    ...(isSplit ? ["synapse"] : []),
    "delay",
    "DTCM",
    "SDRAM",
    "assumed Hz",
  ];
  const unlisted = populations.length - letters.size;
  return [
    ...table([ran ? [...head, "measured Hz"] : head, ...rows], "llrrrrrrrrr"),
    ...(unlisted > 0 ? [`${UNLISTED}  ${countOf(unlisted, "more population")}, which --json lists`] : []),
  ];
}

function budgetLines({ budgets, recording, chip_usage }: MapDocument): string[] {
  const rows = (
    [
      ["DTCM", budgets.dtcm_bytes, formatBytes],
      ["SDRAM", budgets.sdram_bytes, formatBytes],
      ["routing entries", budgets.routing_entries, formatCount],
      ["words in a row", budgets.row_words, formatCount],
    ] as const
  ).flatMap(([name, fullest, format]) => {
    if (!fullest) return [];
    const share = fullest.used / fullest.limit;
    return [
      [
        name,
        format(fullest.used),
        format(fullest.limit),
        bar(share, 10),
        formatPercent(share),
        fullest.where,
      ],
    ];
  });
  const compressed = chip_usage.filter(
    (chip) => chip.routing_entries < chip.uncompressed_routing_entries,
  ).length;
  const lines =
    rows.length > 0 ? table([["Budget", "fullest", "limit", "", "", "where"], ...rows], "lrrlr") : [];
  if (compressed > 0) lines.push(`${countOf(compressed, "routing table")} had to be compressed.`);
  if (recording.piece_ms !== null) {
    const pieces =
      recording.pieces > 0 ? `; a board would run this in ${countOf(recording.pieces, "piece")}` : "";
    lines.push(`SDRAM holds ${formatSeconds(recording.piece_ms / 1000)} of recordings${pieces}.`);
  }
  return lines;
}
