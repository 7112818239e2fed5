import { countOf, InputError, listed, type Warning } from "@vspin/base";
import { type ChipDescription, DEFAULT_MACHINE, inCamelCase, measuredCosts } from "./description.ts";
import { type Faults, findFaults } from "./faults.ts";
import { across, type Extent, LINK_NAMES, MOST_BOARDS, type Position, positionId } from "./geometry.ts";
import { boardCount, type Hardware, type Site } from "./hardware.ts";
import { loadHardware } from "./load.ts";
import { routesTo } from "./point-to-point.ts";
import { oppositeLink } from "./router.ts";
import type { Chip, CostTable, DeadParts, Machine, MachineOptions, PowerTable } from "./types.ts";

const MOST_LISTED = 8;

/** Brings a machine up: elects monitors, probes links, builds routes, and leaves out what cannot be reached. */
export function bootMachine(options: MachineOptions = {}): Machine {
  const place = options.machine ?? DEFAULT_MACHINE;
  const hardware = loadHardware(place, options);
  if (!hardware.tiles) checkFixedSize(hardware, options, place);
  const faults = findFaults(hardware, options, place);
  const { chips, dead } = discover(hardware, faults, options);
  if (chips.length === 0) {
    throw new InputError(
      place,
      "no Ethernet chip works, so nothing can boot. Leave chip 0,0 and a core of it alive.",
    );
  }
  const { description, extent } = hardware;
  const boards = chips.filter((chip, index) => chip.ethernet === index).length;
  return {
    name: description.name,
    width: extent.width,
    height: extent.height,
    boards,
    maxBoards: hardware.tiles ? MOST_BOARDS : boards,
    chips,
    arithmetic: description.chip.arithmetic,
    clockMhz: description.chip.clock_mhz,
    dtcmBytes: description.chip.dtcm_bytes,
    costs: inCamelCase<CostTable>(description.costs),
    toolchain7Costs: measuredCosts(description),
    power: description.power && inCamelCase<PowerTable>(description.power),
    unknown: description.unknown,
    dead,
    warnings: [...faults.warnings, ...cutOffWarning(dead.cutOff)],
  };
}

function checkFixedSize({ sites, extent }: Hardware, options: MachineOptions, place: string): void {
  const { width, height } = extent;
  const boards = new Set(sites.map(({ origin }) => positionId(origin))).size;
  const fixed = `${place} is fixed at ${width} x ${height} chips on ${countOf(boards, "board")}.`;
  if (boardCount(options) > boards) {
    throw new InputError(
      "--boards",
      `${fixed} Leave the flag out, or use a machine that tiles, such as spinn5.`,
    );
  }
  if (options.size && (options.size.width !== width || options.size.height !== height)) {
    throw new InputError("width and height", `${fixed} Remove them from the configuration.`);
  }
}

function discover(
  hardware: Hardware,
  faults: Faults,
  options: MachineOptions,
): Pick<Machine, "chips" | "dead"> {
  const all = hardware.sites.toSorted((a, b) => positionId(a) - positionId(b));
  const coresOf = (site: Site) => workingCores(site, faults, options);
  const works = (site: Site) => !faults.chips.has(site) && coresOf(site).length >= Math.max(1, site.monitors);
  const sites = all.filter(works);
  const indexAt = new Map(sites.map((site, index) => [positionId(site), index]));
  const { links, deadLinks } = probeLinks(sites, indexAt, hardware.extent, faults);

  // The host loads a chip through its own board's Ethernet chip, and boots every board through the first.
  const ethernetOf = sites.map(({ origin }) => indexAt.get(positionId(origin)) ?? -1);
  const ethernets = ethernetOf.filter((ethernet, index) => ethernet === index);
  const home = routesTo(ethernets, links, (from, to) => ethernetOf[from] === ethernetOf[to]);
  const { hops } = routesTo(ethernets.slice(0, 1), links, (_, to) => home.hops[to] >= 0);

  let count = 0;
  const renumbered = sites.map((_, index) => (hops[index] < 0 ? -1 : count++));
  const chips = sites.flatMap((site, index): Chip[] => {
    if (hops[index] < 0) return [];
    const chip = {
      x: site.x,
      y: site.y,
      ethernet: renumbered[ethernetOf[index]],
      homeLink: home.link[index],
      homeHops: home.hops[index],
      ...assignCores(site, coresOf(site), hardware.description.chip),
      links: links[index].map((next) => (next < 0 ? -1 : renumbered[next])),
      sdramBytes: Math.min(site.sdramBytes, options.maxSdramBytes ?? Infinity),
      routingEntries: site.routingEntries,
    };
    return [chip];
  });
  const dead: DeadParts = {
    chips: [...hardware.emptySockets, ...all.filter((site) => !works(site))].map(({ x, y }) => ({ x, y })),
    cutOff: sites.filter((_, index) => hops[index] < 0).map(({ x, y }) => ({ x, y })),
    cores: [...faults.cores].flatMap(([{ x, y }, ids]) => [...ids].map((p) => ({ x, y, p }))),
    links: deadLinks,
  };
  return { chips, dead };
}

function workingCores(site: Site, faults: Faults, { maxCores = Infinity }: MachineOptions): number[] {
  const dead = faults.cores.get(site);
  const ids: number[] = [];
  for (let id = 0; id < Math.min(site.cores, maxCores); id++) if (!dead?.has(id)) ids.push(id);
  return ids;
}

/** The first working core becomes the monitor, and the toolchain's system cores take the next. */
function assignCores(site: Site, working: number[], chip: ChipDescription) {
  const isEthernet = positionId(site) === positionId(site.origin);
  const reserved = site.monitors + chip.system_cores + (isEthernet ? chip.ethernet_system_cores : 0);
  return {
    monitor: site.monitors > 0 ? working[0] : -1,
    cores: working.length,
    systemCores: working.slice(site.monitors, reserved),
    applicationCores: working.slice(reserved),
  };
}

/** A link that is dead one way is given up both ways, as the toolchain does when it repairs a machine. */
function probeLinks(sites: Site[], indexAt: Map<number, number>, extent: Extent, faults: Faults) {
  const deadLinks: DeadParts["links"] = [];
  const links = sites.map((site) =>
    LINK_NAMES.map((_, link) => {
      const position = across(extent, site, link);
      const next = (position && indexAt.get(positionId(position))) ?? -1;
      const back = oppositeLink(link);
      if (next < 0 || site.unwiredLinks.includes(link) || sites[next].unwiredLinks.includes(back)) return -1;
      const deadHere = faults.links.get(site)?.has(link);
      const deadThere = faults.links.get(sites[next])?.has(back);
      if (deadHere && (!deadThere || link < back)) deadLinks.push({ x: site.x, y: site.y, link });
      return deadHere || deadThere ? -1 : next;
    }),
  );
  return { links, deadLinks };
}

function cutOffWarning(chips: Position[]): Warning[] {
  if (chips.length === 0) return [];
  const places = chips.map(({ x, y }) => `(${x},${y})`);
  const message =
    `Dead parts cut off ${listed(places, MOST_LISTED, " ")} from their board's Ethernet chip or from the boot chip, ` +
    "so they are left out. On a real machine that takes repair_machine = True.";
  return [{ code: "chips_cut_off", message }];
}
