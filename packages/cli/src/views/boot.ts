import { countOf, formatBytes, formatCount, formatNumber, listed } from "@vspin/base";
import { type BootDocument, LINK_NAMES, type Machine } from "@vspin/machine";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";
import { drawBoard } from "./board.ts";

const MOST_LISTED = 10;

/** The value that all chips share, or its range. */
function spread(values: number[], format: (value: number) => string): string {
  const sorted = values.toSorted((a, b) => a - b);
  const [least, most] = [format(sorted[0]), format(sorted[sorted.length - 1])];
  return least === most ? least : `${least} to ${most}`;
}

function faultRows({ dead }: Machine): string[][] {
  const faults: [string, string[]][] = [
    ["dead chips", dead.chips.map(({ x, y }) => `(${x},${y})`)],
    ["cut off", dead.cutOff.map(({ x, y }) => `(${x},${y})`)],
    ["dead cores", dead.cores.map(({ x, y, p }) => `(${x},${y},${p})`)],
    ["dead links", dead.links.map(({ x, y, link }) => `(${x},${y},${LINK_NAMES[link]})`)],
  ];
  return faults
    .filter(([, items]) => items.length > 0)
    .map(([name, items]) => [name, listed(items, MOST_LISTED, " ")]);
}

export function bootLines(machine: Machine, document: BootDocument, boardsAsked = 0): string[] {
  const { chips, boards, width, height } = machine;
  const ethernets = chips.filter((chip, index) => chip.ethernet === index).map(({ x, y }) => `(${x},${y})`);
  const rounded =
    boardsAsked > 0 && boards > boardsAsked ? ` (not ${boardsAsked}: boards come in whole triads)` : "";
  const sdram = spread(
    chips.map((chip) => chip.sdramBytes),
    formatBytes,
  );
  const entries = spread(
    chips.map((chip) => chip.routingEntries),
    formatCount,
  );
  const watts = document.idle_watts;
  const rows = [
    [
      "cores",
      `${formatCount(document.cores)} working, ${formatCount(document.application_cores)} free for a network`,
    ],
    [
      "each core",
      `${machine.clockMhz} MHz, ${machine.arithmetic}, ${formatBytes(machine.dtcmBytes)} of DTCM`,
    ],
    ["each chip", `${sdram} of SDRAM, ${entries} routing entries`],
    ["links", `${formatCount(document.links)} working`],
    [
      "Ethernet",
      `${listed(ethernets, MOST_LISTED, " ")}; every chip is within ${countOf(document.longest_route_hops, "hop")} of its own`,
    ],
    ["idle power", watts === null ? "not known for this machine" : `${formatNumber(watts)} W`],
    ...faultRows(machine),
    ...machine.unknown.map((figure, index) => [index === 0 ? "not known" : "", figure]),
  ];
  return [
    `${plain(machine.name)}: ${countOf(boards, "board")}${rounded}, ${countOf(chips.length, "chip")} in ${width} x ${height}`,
    "",
    drawBoard(machine, (index) => `${chips[index].cores}${chips[index].ethernet === index ? "E" : ""}`),
    "",
    "Working cores on each chip, by row y. E: Ethernet, x: dead, ?: cut off.",
    "",
    ...table(rows),
  ];
}
