import { InputError } from "@vspin/base";
import { type Chip, type Machine, routesTo } from "@vspin/machine";
import { CORES_PER_CHIP } from "../chip/device.ts";
import { NO_ROUTES, POINT_TO_POINT, ROUTER_WORDS, routerMemory } from "../chip/router-memory.ts";
import { applicationCores, CPU_MHZ, type Identity } from "../monitor/boot.ts";
import type { CorePlace } from "../monitor/reports.ts";
import { chipAddress } from "../monitor/sdp.ts";

/** Their cores' memories fit the WebAssembly memory of one thread. */
const MOST_BOARDS = 24;
const ARRIVED = 7;

export function checkMachine({ name, chips, boards, arithmetic, clockMhz }: Machine): void {
  const isSpinnaker1 = chips.every(({ cores, monitor }) => cores <= CORES_PER_CHIP && monitor >= 0);
  if (!isSpinnaker1 || arithmetic !== "s16.15" || clockMhz !== CPU_MHZ) {
    throw new InputError(
      name,
      `the ARM engine emulates SpiNNaker 1 chips at ${CPU_MHZ} MHz, which these are not. Use spinn5 or spinn3.`,
    );
  }
  if (boards > MOST_BOARDS)
    throw new InputError(
      "--boards",
      `the ARM engine has at most ${MOST_BOARDS} boards, and this machine has ${boards}.`,
    );
}

/** The indices of the Ethernet chips. The first is the root, through which a real machine is booted. */
export function ethernetChips({ chips }: Machine): number[] {
  return [...chips.keys()].filter((index) => chips[index].ethernet === index);
}

function workingCores({ dead }: Machine, { x, y, cores }: Chip): number {
  const isDead = (p: number) => dead.cores.some((core) => core.x === x && core.y === y && core.p === p);
  const ids = [...Array(CORES_PER_CHIP).keys()].filter((p) => !isDead(p)).slice(0, cores);
  return ids.reduce((mask, p) => mask | (1 << p), 0);
}

const linksOf = ({ chips }: Machine) => chips.map(({ links }) => links);

/** `ips` has an IPv4 address for each board. */
export function identitiesOf(machine: Machine, ips: string[]): Identity[] {
  const { chips, width, height } = machine;
  const ethernets = ethernetChips(machine);
  const toRoot = routesTo([ethernets[0]], linksOf(machine), () => true).link;
  return chips.map((chip, index) => {
    const home = chips[chip.ethernet];
    const ip = ips[ethernets.indexOf(index)];
    return {
      index,
      address: chipAddress(chip),
      machineSize: chipAddress({ x: width, y: height }),
      rootChip: chipAddress(chips[ethernets[0]]),
      ethernetChip: chipAddress(home),
      placeOnBoard: chipAddress({
        x: (chip.x - home.x + width) % width,
        y: (chip.y - home.y + height) % height,
      }),
      ip: ip ? Buffer.from(ip.split(".").map(Number)).readUInt32LE() : 0,
      rootLink: toRoot[index] < 0 ? ARRIVED : toRoot[index],
      hardware: width <= 2 && height <= 2 ? 3 : 5,
      links: chip.links.reduce((mask, next, link) => (next < 0 ? mask : mask | (1 << link)), 0),
      cores: workingCores(machine, chip),
      monitor: chip.monitor,
      sdramBytes: chip.sdramBytes,
      routingEntries: chip.routingEntries,
    };
  });
}

/** The index of the chip of a core that a flag names, which must be one that can run a program. */
export function chipOfCore(
  machine: Machine,
  identities: Identity[],
  { x, y, p }: CorePlace,
  flag: string,
): number {
  const chip = machine.chips.findIndex((each) => each.x === x && each.y === y);
  if (chip < 0)
    throw new InputError(flag, `${machine.name} has no working chip ${x},${y}. vspin boot shows its chips.`);
  const free = applicationCores(identities[chip]);
  if (free.includes(p)) return chip;
  throw new InputError(
    flag,
    `core ${p} of chip ${x},${y} cannot run a program. These can: ${free.join(", ")}.`,
  );
}

/** The memory of all routers, with the point-to-point routes that booting leaves there. */
export function bootedRouters(machine: Machine): SharedArrayBuffer {
  const { chips } = machine;
  const shared = new SharedArrayBuffer(4 * ROUTER_WORDS * chips.length);
  const routers = chips.map((_, index) => routerMemory(shared, index));
  const links = linksOf(machine);
  for (const [destination, chip] of chips.entries()) {
    const address = chipAddress(chip);
    const { link } = routesTo([destination], links, () => true);
    for (const [index, router] of routers.entries())
      router[POINT_TO_POINT + (address >> 3)] |=
        ((link[index] & ARRIVED) ^ (NO_ROUTES & 7)) << (3 * (address & 7));
  }
  return shared;
}

/** For each thread, its chips. Toolchains fill a board outwards from its Ethernet chip, so chips are dealt in that order. */
export function deal({ chips }: Machine, threads: number): number[][] {
  const order = [...chips.keys()].sort(
    (a, b) => chips[a].ethernet - chips[b].ethernet || chips[a].homeHops - chips[b].homeHops,
  );
  return Array.from({ length: threads }, (_, thread) =>
    order.filter((_, place) => place % threads === thread),
  );
}
