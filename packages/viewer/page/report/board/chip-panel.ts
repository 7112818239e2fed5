import type { Board, BoardChip } from "../../../src/report/types.ts";
import { html } from "../../shared/dom.ts";
import { rounded } from "../../shared/format.ts";
import { tableElement } from "../tables.ts";
import { kibibytes, lookIcon, populationLook, usedCores } from "./colouring.ts";

function hex(word: number): HTMLElement {
  return html("code", {}, (word >>> 0).toString(16).padStart(8, "0"));
}

/** 1, 2, 3, 7 as "1–3, 7". */
function ranges(ascending: readonly number[]): string {
  const starts = ascending.filter((value, i) => ascending[i - 1] !== value - 1);
  const ends = ascending.filter((value, i) => ascending[i + 1] !== value + 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}–${ends[i]}`)).join(", ");
}

function facts(board: Board, chip: BoardChip): string {
  const sdram = usedCores(chip).reduce((sum, { sdramBytes }) => sum + sdramBytes, 0);
  const cores = (["system", "free", "dead"] as const).flatMap((kind) => {
    const ids = [...chip.cores.keys()].filter((p) => chip.cores[p] === kind);
    return ids.length > 0 ? `${kind} ${ranges(ids)}` : [];
  });
  const sent = chip.traffic.flatMap((packets, link) =>
    packets ? `${board.linkNames[link]} ${rounded(packets)}` : [],
  );
  return [
    chip.isEthernet && "Its board's Ethernet chip.",
    cores.length > 0 && `Cores: ${cores.join("; ")}.`,
    `SDRAM: ${rounded(sdram / 2 ** 20)} of ${rounded(chip.sdramBytes / 2 ** 20)} MiB.`,
    sent.length > 0 && `Packets/s sent${board.measured ? "" : " (expected)"}: ${sent.join("; ")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function coreTable({ populations }: Board, chip: BoardChip): HTMLElement {
  const rows = chip.cores.flatMap((core, p) => {
    if (typeof core === "string") return [];
    const { population, isDelay, role, first, last } = core;
    const name = `${populations[population].label} [${first}–${last}]${role ? ` ${role}` : ""}`;
    return [
      [
        String(p),
        html("span", { class: "key" }, lookIcon(populationLook(population, isDelay)), name),
        ...[core.meanLoad, core.worstLoad].map((load) => `${rounded(Math.round(100 * load))}%`),
        ...[core.dtcmBytes, core.sdramBytes].map((bytes) =>
          bytes === null ? "not known" : kibibytes(bytes),
        ),
      ],
    ];
  });
  if (rows.length === 0) return html("p", {}, "None of its cores is used.");
  const columns = ["Core", "Neurons", "Mean load", "Worst load", "DTCM (KiB)", "SDRAM (KiB)"];
  return tableElement({ title: "Cores", columns, firstNumber: 2, rows });
}

/** By entry: the populations that pass this chip and have a core whose key it is the first to match. */
function sendersOf({ chips, populations, linkNames }: Board, index: number): Set<string>[] {
  const { table } = chips[index];
  const passes = populations.map(
    ({ links, targets }) =>
      targets.includes(index) || links.some((port) => Math.floor(port / linkNames.length) === index),
  );
  const senders = table.map(() => new Set<string>());
  for (const { key, population } of chips.flatMap(usedCores)) {
    if (key === null || !passes[population]) continue;
    senders[table.findIndex(([own, mask]) => (key & mask) >>> 0 === own)]?.add(populations[population].label);
  }
  return senders;
}

function routingTable(board: Board, index: number): HTMLElement {
  const { table, entries, uncompressedEntries } = board.chips[index];
  if (entries === 0) return html("p", {}, "Its routing table is empty, so packets go straight through.");
  const senders = sendersOf(board, index);
  const title =
    `Routing table: ${rounded(entries)} ${entries === 1 ? "entry" : "entries"}` +
    (uncompressedEntries > entries ? `, compressed from ${rounded(uncompressedEntries)}` : "") +
    (table.length < entries ? ` (the first ${table.length} are shown)` : "");
  const rows = table.map(([key, mask, links, cores], entry) => [
    hex(key),
    hex(mask),
    board.linkNames.filter((_, link) => links & (1 << link)).join(" "),
    ranges(cores),
    [...senders[entry]].join(", "),
  ]);
  return tableElement({ title, columns: ["Key", "Mask", "To links", "To cores", "Matches"], rows });
}

export function chipPanel(board: Board, index: number): HTMLElement[] {
  const chip = board.chips[index];
  return [
    html("h3", {}, `Chip (${chip.x}, ${chip.y})`),
    html("p", { class: "muted" }, facts(board, chip)),
    coreTable(board, chip),
    routingTable(board, index),
  ];
}
