import { InputError, type Warning } from "@vspin/base";
import { type DownItem, parseDownList } from "./down-list.ts";
import { type Position, positionId, shifted } from "./geometry.ts";
import type { Hardware, Site } from "./hardware.ts";
import type { MachineOptions } from "./types.ts";

/** The dead parts of a machine, by the site that they are on. */
export interface Faults {
  chips: Set<Site>;
  cores: Map<Site, Set<number>>;
  links: Map<Site, Set<number>>;
  warnings: Warning[];
}

/** Gathers the dead parts that the hardware, its file and the options name. */
export function findFaults(hardware: Hardware, options: MachineOptions, place: string): Faults {
  const { sites, extent, emptySockets } = hardware;
  const siteAt = new Map(sites.map((site) => [positionId(site), site]));
  const boards = new Map(sites.filter(({ address }) => address).map((site) => [site.address, site]));
  const empty = new Set(emptySockets.map(positionId));
  const locate = (item: DownItem): Position | null => {
    if (item.address === undefined) return item;
    const ethernet = boards.get(item.address);
    return ethernet ? shifted(extent, ethernet, item.x, item.y) : null;
  };

  const faults: Faults = { chips: new Set(), cores: new Map(), links: new Map(), warnings: [] };
  for (const site of sites) if (site.deadLinks.length > 0) faults.links.set(site, new Set(site.deadLinks));
  for (const item of downItems(hardware, options, place)) {
    if (item.absentCore) faults.warnings.push(absentCore(item, item.absentCore, options));
    const position = locate(item);
    const site = position && siteAt.get(positionId(position));
    if (site) mark(faults, site, item);
    else if (!position || !empty.has(positionId(position)))
      faults.warnings.push(absent(item, hardware, options));
  }
  return faults;
}

function downItems({ description }: Hardware, options: MachineOptions, place: string): DownItem[] {
  const given = { chips: options.downChips, cores: options.downCores, links: options.downLinks };
  return (["chips", "cores", "links"] as const).flatMap((kind) => [
    ...parseDownList(kind, description[`down_${kind}`] ?? "", description.chip, `${place}: down_${kind}`),
    ...parseDownList(
      kind,
      given[kind] ?? "",
      description.chip,
      options.downPlaces?.[kind] ?? `--down-${kind}`,
    ),
  ]);
}

function mark(faults: Faults, site: Site, { kind, ids }: DownItem): void {
  if (kind === "chips") faults.chips.add(site);
  else faults[kind].set(site, new Set([...(faults[kind].get(site) ?? []), ...ids]));
}

function absentCore({ place, ids }: DownItem, problem: string, { strict }: MachineOptions): Warning {
  if (strict) throw new InputError(place, problem);
  return {
    code: "dead_part_absent",
    message: `${place} has ${ids.length > 0 ? "only part of its" : "no"} effect: ${problem}`,
  };
}

function absent(item: DownItem, { extent }: Hardware, { strict }: MachineOptions): Warning {
  const board = item.address === undefined ? "" : ` on a board with the address ${item.address}`;
  const problem = `this ${extent.width} x ${extent.height} machine has no chip ${item.x},${item.y}${board}.`;
  // A list with addresses may cover many machines, so those items are never mistakes.
  if (strict && item.address === undefined) {
    throw new InputError(item.place, `${problem} Name a chip that "vspin boot" draws, or add --boards.`);
  }
  return { code: "dead_part_absent", message: `${item.place} has no effect: ${problem}` };
}
