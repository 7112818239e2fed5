import { countOf, formatCount, quoted, sum } from "@vspin/base";
import { CORE_KINDS } from "../core-kinds.ts";
import { type Floor, OutOfRoom } from "./floor.ts";

const MIB = 2 ** 20;

/** Refuses at once a network whose cores or SDRAM add up to more than the machine has. */
export function checkRoom(floor: Floor): void {
  const { cores } = floor.plan;
  const free = floor.usable.reduce((sum, chip) => sum + floor.freeCores(chip), 0);
  const waiting = cores.filter((_, core) => !floor.isFixed(core));
  const sdram = floor.usable.reduce((sum, chip) => sum + floor.freeSdram(chip), 0);
  const sdramShare = waiting.reduce((sum, core) => sum + core.reservedSdramBytes, 0) / sdram;
  if (sdramShare > Math.max(1, waiting.length / free)) throw outOfSdram(floor);
  if (waiting.length > free) {
    const delays = cores.filter(({ kind }) => CORE_KINDS[kind].repeatsSpikes).length;
    const available = free + cores.length - waiting.length;
    const problem =
      `needs ${countOf(cores.length, "core")}${delays > 0 ? `, ${delays} of them for delays` : ""}, ` +
      `and there are ${formatCount(available)}`;
    const cure = [
      ...(cores.some(({ kind }) => CORE_KINDS[kind].servesRows) ? ["fewer synapse cores"] : []),
      ...(delays > 0 ? ["shorter delays"] : []),
      "more neurons per core",
    ].join(" or ");
    throw outOfRoom(floor, problem, cores.length / Math.max(1, available), () => 1, cure);
  }
}

/** For when cores are free, but no chip has room for `core` and those that must be beside it. */
export function outOfChips(floor: Floor, core: number): OutOfRoom {
  const width = floor.widthOf(core);
  if (width === 1 || floor.usable.some((chip) => floor.freeCores(chip) >= width)) return outOfSdram(floor);
  const perChip = floor.usable.reduce(
    (most, chip) => Math.max(most, floor.machine.chips[chip].applicationCores.length),
    1,
  );
  const chips = sum(
    floor.leads.map((lead, one) =>
      lead === one ? 1 / Math.max(1, Math.floor(perChip / floor.widthOf(lead))) : 0,
    ),
  );
  const problem = `needs ${width} cores on one chip for a neuron core and those that feed it, and no chip has them left`;
  return outOfRoom(floor, problem, Math.max(1, chips / floor.usable.length), () => 1, "fewer synapse cores");
}

/** For when cores are free, but only on chips whose SDRAM is too full for those still waiting. */
function outOfSdram(floor: Floor): OutOfRoom {
  const { cores } = floor.plan;
  const bytesOf = (core: number) => (floor.leads[core] === core ? floor.sdramOf(core) : 0);
  const needed = cores.reduce((sum, _, core) => sum + bytesOf(core), 0);
  const perChip = floor.usable.reduce(
    (most, chip) => Math.max(most, floor.machine.chips[chip].sdramBytes),
    1,
  );
  // A core's data cannot be divided among chips.
  const chips = cores.reduce((sum, _, core) => sum + 1 / Math.max(1, Math.floor(perChip / bytesOf(core))), 0);
  const problem =
    `needs ${formatCount(Math.ceil(needed / MIB))} MiB of SDRAM, which fills about ` +
    `${countOf(chips, "chip")} of ${Math.floor(perChip / MIB)} MiB, and there are ${floor.usable.length}`;
  return outOfRoom(floor, problem, chips / floor.usable.length, bytesOf, "fewer synapses");
}

function outOfRoom(
  floor: Floor,
  problem: string,
  growth: number,
  cost: (core: number) => number,
  cure: string,
): OutOfRoom {
  const { plan, machine } = floor;
  const costs = plan.network.populations.map(() => 0);
  for (const [core, { population }] of plan.cores.entries()) costs[population] += cost(core);
  const largest = costs.reduce((best, own, index) => (own > costs[best] ? index : best), 0);
  const share = Math.ceil((100 * costs[largest]) / sum(costs));
  const boards = Math.max(machine.boards + 1, Math.ceil(machine.boards * growth));
  const larger =
    boards <= machine.maxBoards
      ? `at least ${boards} boards (--boards)`
      : `a machine about ${Math.max(1.1, growth).toFixed(1)} times as large`;
  return new OutOfRoom(
    `The network does not fit ${countOf(machine.boards, "board")} of ${machine.name}: it ${problem}. Population ` +
      `${quoted(plan.network.populations[largest].label)} takes the most (${share}%). Use ${larger}, or ${cure}.`,
    growth,
  );
}
