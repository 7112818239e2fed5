import { countOf, formatCount, sum } from "@vspin/base";
import { type BoardRecord, TableWalker } from "@vspin/emulator";
import { LINK_NAMES, LINKS_PER_CHIP } from "@vspin/machine";
import { CORE_KINDS, expectedTraffic, type Mapping } from "@vspin/mapper";
import type { SlippageEstimate } from "@vspin/profiler";
import { fairShares, note, plotted } from "./blocks.ts";
import type { Block, Board, BoardChip, BoardPopulation } from "./types.ts";

/** Over all chips. */
const MOST_ENTRIES = 20_000;
/** On a larger machine, boards that do nothing are left out. */
const MOST_IDLE_BOARDS = 12;

/** The indices of the chips to draw. */
function chipsToDraw({ machine, cores, tables }: Mapping, traffic: ArrayLike<number>): number[] {
  const all = [...machine.chips.keys()];
  if (machine.boards <= MOST_IDLE_BOARDS) return all;
  const relays = all.filter(
    (chip) =>
      tables[chip].length > 0 || LINK_NAMES.some((_, link) => traffic[chip * LINKS_PER_CHIP + link] > 0),
  );
  const busy = [0, ...cores.map(({ chip }) => chip), ...relays];
  const boards = new Set(busy.map((chip) => machine.chips[chip].ethernet));
  return all.filter((chip) => boards.has(machine.chips[chip].ethernet));
}

/** Where the loaded tables send each population's keys, those of its delay cores included. */
function treesOf(mapping: Mapping, drawn: Map<number, number>): BoardPopulation[] {
  const walker = new TableWalker(mapping);
  const trees = mapping.network.populations.map(({ label }) => ({
    label,
    links: new Set<number>(),
    targets: new Set<number>(),
  }));
  for (const { chip, key, population } of mapping.cores) {
    if (key === null) continue;
    for (const hop of walker.walk(chip, key).hops) {
      const [from, to] = [drawn.get(hop.from), drawn.get(hop.chip)];
      if (from !== undefined) trees[population].links.add(from * LINKS_PER_CHIP + hop.link);
      if (to !== undefined && hop.cores.length > 0) trees[population].targets.add(to);
    }
  }
  return trees.map(({ label, links, targets }) => ({ label, links: [...links], targets: [...targets] }));
}

/** By chip and core id. */
function coresOf({ machine, cores }: Mapping, slippage: SlippageEstimate): BoardChip["cores"][] {
  const dead = new Map<string, number[]>();
  for (const { x, y, p } of machine.dead.cores) dead.set(`${x},${y}`, [...(dead.get(`${x},${y}`) ?? []), p]);
  const slots = machine.chips.map(({ x, y, cores: working, applicationCores }) => {
    const slot: BoardChip["cores"] = [];
    const gone = dead.get(`${x},${y}`) ?? [];
    for (const p of applicationCores) slot[p] = "free";
    for (const p of gone) slot[p] = "dead";
    return Array.from(
      { length: Math.max(slot.length, working + gone.length) },
      (_, p) => slot[p] ?? "system",
    );
  });
  for (const [
    index,
    { chip, p, population, kind, first, last, key, dtcmBytes, sdramBytes },
  ] of cores.entries()) {
    const { mean_load, worst_load } = slippage.cores[index];
    const loads = { meanLoad: plotted(mean_load, 3), worstLoad: plotted(worst_load, 3) };
    slots[chip][p] = {
      population,
      isDelay: CORE_KINDS[kind].repeatsSpikes,
      role: CORE_KINDS[kind].fires ? undefined : `${kind}s`,
      first,
      last,
      key,
      ...loads,
      dtcmBytes: Number.isNaN(dtcmBytes) ? null : dtcmBytes,
      sdramBytes,
    };
  }
  return slots;
}

function measuredTraffic({ network }: Mapping, record: BoardRecord): number[] {
  const seconds = (sum(record.segmentTicks) * network.timestepMs) / 1000;
  return record.chips.flatMap(({ linkPackets }) => linkPackets.map((packets) => packets / seconds));
}

/** The picture of the machine. Without the record of a run, its traffic is the expected one. */
export function boardBlocks(mapping: Mapping, slippage: SlippageEstimate, record?: BoardRecord): Block[] {
  const { machine, tables } = mapping;
  const traffic = record ? measuredTraffic(mapping, record) : expectedTraffic(mapping).links;
  const drawn = chipsToDraw(mapping, traffic);
  const cores = coresOf(mapping, slippage);
  const listed = fairShares(
    drawn.map((chip) => tables[chip].length),
    MOST_ENTRIES,
  );
  const chips = drawn.map((chip, rank): BoardChip => {
    const { x, y, ethernet, sdramBytes, links } = machine.chips[chip];
    return {
      x,
      y,
      board: ethernet,
      isEthernet: ethernet === chip,
      sdramBytes,
      cores: cores[chip],
      traffic: links.map((far, link) => (far < 0 ? null : plotted(traffic[chip * LINKS_PER_CHIP + link], 4))),
      table: tables[chip]
        .slice(0, listed[rank])
        .map(({ key, mask, links, cores }) => [key, mask, links, cores]),
      entries: tables[chip].length,
      uncompressedEntries: mapping.uncompressedEntries[chip],
    };
  });
  const isWhole = drawn.length === machine.chips.length;
  const isInView = (part: { x: number; y: number }) =>
    isWhole || chips.some(({ x, y }) => Math.max(Math.abs(x - part.x), Math.abs(y - part.y)) <= 2);
  const board: Board = {
    kind: "board",
    measured: record !== undefined,
    dtcmBytes: machine.dtcmBytes,
    chips,
    deadChips: [
      ...machine.dead.chips.map(({ x, y }) => ({ x, y, cutOff: false })),
      ...machine.dead.cutOff.map(({ x, y }) => ({ x, y, cutOff: true })),
    ].filter(isInView),
    deadLinks: machine.dead.links.filter(isInView),
    linkNames: LINK_NAMES,
    populations: treesOf(mapping, new Map(drawn.map((chip, rank) => [chip, rank]))),
  };
  if (isWhole) return [board];
  const idle = machine.boards - new Set(chips.map((chip) => chip.board)).size;
  return [note(`Not drawn: ${formatCount(idle)} idle of ${countOf(machine.boards, "board")}.`), board];
}
