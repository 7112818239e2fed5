import { LINKS_PER_CHIP } from "@vspin/machine";
import { CORE_KINDS } from "../core-kinds.ts";
import type { Plan } from "../plan/index.ts";
import type { Floor } from "./floor.ts";
import { outOfChips } from "./room.ts";

const CORES_SHARING_SDRAM = 16;
/** What the toolchain's extra monitor takes on every chip. */
const MONITOR_SDRAM_BYTES = 488_000;

/**
 * The toolchain's placer, which is blind to traffic: populations in order of creation and then their delay
 * cores, each starting on the first chip with room and spreading breadth-first from there.
 */
export function placeLikePacman(floor: Floor): void {
  // Chips that have been started from, in the order in which they are tried again; then those that have not.
  const started: number[] = [];
  const fresh = floor.usable.toReversed();
  const full = new Set<number>();
  for (const cores of inToolchainOrder(floor.plan)) {
    if (!floor.isToBePlaced(cores[0])) continue;
    const tried: number[] = [];
    const tooSmall = new Set<number>();
    for (let placed = false; !placed; ) {
      const start = started.shift() ?? fresh.pop();
      if (start === undefined) {
        fillGaps(floor, cores);
        break;
      }
      if (full.has(start)) continue;
      tried.push(start);
      placed = !tooSmall.has(start) && spreadFrom(floor, start, cores, full, tooSmall);
    }
    for (const chip of tried) started.push(chip);
  }
}

/** Delay cores are made after all populations, in the order in which their senders first project. */
function inToolchainOrder({ network, cores }: Plan): number[][] {
  const own = network.populations.map((): number[] => []);
  const delays = network.populations.map((): number[] => []);
  for (const [core, { kind, population }] of cores.entries())
    if (!CORE_KINDS[kind].servesRows) (CORE_KINDS[kind].repeatsSpikes ? delays : own)[population].push(core);
  const senders = new Set(network.projections.map(({ pre }) => pre));
  return [...own, ...[...senders].map((pre) => delays[pre])].filter((group) => group.length > 0);
}

/** Places all of the cores or none, finishing one board before moving to the next. */
function spreadFrom(
  floor: Floor,
  start: number,
  cores: number[],
  full: Set<number>,
  tooSmall: Set<number>,
): boolean {
  const { chips } = floor.machine;
  const queue = [start];
  const seen = new Set(queue);
  let board = chips[start].ethernet;
  let placed = 0;
  while (queue.length > 0) {
    const onBoard = queue.findIndex((chip) => chips[chip].ethernet === board);
    const [chip] = queue.splice(Math.max(0, onBoard), 1);
    board = chips[chip].ethernet;
    if (isFull(floor, chip)) {
      full.add(chip);
      continue;
    }
    if (!floor.hasRoom(chip, cores[placed])) continue;
    while (placed < cores.length && floor.hasRoom(chip, cores[placed])) floor.put(cores[placed++], chip);
    if (placed === cores.length) return true;
    for (const far of floor.mesh.subarray(chip * LINKS_PER_CHIP, (chip + 1) * LINKS_PER_CHIP)) {
      if (far < 0 || seen.has(far) || full.has(far)) continue;
      seen.add(far);
      queue.push(far);
    }
  }
  // Starting from any other of these chips would fail alike.
  for (const core of cores.slice(0, placed)) {
    tooSmall.add(floor.chipOf[core]);
    floor.lift(core);
  }
  return false;
}

/** The toolchain stops looking at a chip once less than one core's share of its SDRAM is left. */
function isFull(floor: Floor, chip: number): boolean {
  const { sdramBytes } = floor.machine.chips[chip];
  const monitorBytes = floor.plan.toolchain.reservesSystemCores ? MONITOR_SDRAM_BYTES : 0;
  const used = sdramBytes - floor.freeSdram(chip) + monitorBytes;
  return floor.freeCores(chip) === 0 || used > (sdramBytes - monitorBytes) * (1 - 1 / CORES_SHARING_SDRAM);
}

/** Where no connected set of chips has room, the toolchain gives up; we use whatever room is left. */
function fillGaps(floor: Floor, cores: number[]): void {
  let placed = 0;
  for (const chip of floor.usable) {
    while (placed < cores.length && floor.hasRoom(chip, cores[placed])) floor.put(cores[placed++], chip);
  }
  if (placed < cores.length) throw outOfChips(floor, cores[placed]);
}
