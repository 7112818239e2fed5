import { InputError, parseWith, placeOf } from "@vspin/base";
import { builtInDescription, type Description } from "./description.ts";
import { loadZod, schemaParts } from "./file-schema.ts";
import { boardSockets, type Extent, LONGEST_SIDE, positionId, triadExtent } from "./geometry.ts";
import type { Hardware, Site } from "./hardware.ts";

const MOST_SPINNAKER1_CORES = 18;

function documentSchema() {
  const z = loadZod();
  const { coordinate, side, cores, reservedCores, bytes, entries, links } = schemaParts();
  const position = z.tuple([coordinate, coordinate]);
  const resources = z.object({ monitors: reservedCores, routerEntries: entries, sdram: bytes });
  const details = z.object({
    cores,
    ethernet: position,
    deadLinks: links.default([]),
    ipAddress: z.string().optional(),
  });
  return z.object({
    width: side,
    height: side,
    standardResources: resources,
    ethernetResources: resources,
    chips: z
      .array(z.tuple([coordinate, coordinate, details, resources.partial().optional()]))
      .min(1)
      .max(LONGEST_SIDE ** 2),
  });
}

export function isSpinnMachineDocument(data: unknown): boolean {
  return typeof data === "object" && data !== null && ("chips" in data || "standardResources" in data);
}

/** Reads SpiNNMachine's JSON, which lists the working chips but says nothing of costs or power. */
export function readSpinnMachine(data: unknown, name: string, place: string): Hardware {
  const document = parseWith(documentSchema(), data, place);
  const { width, height } = document;
  const isFourChip = width === 2 && height === 2;
  const extent: Extent = isFourChip ? { width, height, wrapsX: true, wrapsY: true } : triadExtent(document);
  const seen = new Set<number>();
  const sites = document.chips.map(([x, y, details, exceptions], index): Site => {
    const fail = (problem: string) =>
      new InputError(placeOf(place, "chips", index), `chip ${x},${y} ${problem}`);
    if (x >= width || y >= height) throw fail(`lies outside ${width} x ${height}. Correct it or the size.`);
    if (seen.has(positionId({ x, y }))) throw fail("is listed twice. Remove one.");
    seen.add(positionId({ x, y }));
    const usual = details.ipAddress === undefined ? document.standardResources : document.ethernetResources;
    const { monitors, sdram, routerEntries } = { ...usual, ...exceptions };
    // The format calls a link dead whether it is broken or was never there.
    const isUnwired = (link: number) => isFourChip && (x === 0 ? [3, 4] : [0, 1]).includes(link);
    return {
      x,
      y,
      origin: { x: details.ethernet[0], y: details.ethernet[1] },
      address: details.ipAddress,
      cores: details.cores,
      monitors,
      sdramBytes: sdram,
      routingEntries: routerEntries,
      unwiredLinks: details.deadLinks.filter(isUnwired),
      deadLinks: details.deadLinks,
    };
  });
  const origins = new Map(sites.map(({ origin }) => [positionId(origin), origin]));
  const emptySockets = [...origins.values()]
    .flatMap((origin) => boardSockets(extent, origin))
    .filter((socket) => !seen.has(positionId(socket)));
  return {
    description: { ...likeliestKind(sites, isFourChip), name },
    extent,
    sites,
    emptySockets,
    tiles: false,
  };
}

function likeliestKind(sites: Site[], isFourChip: boolean): Description {
  if (sites.some(({ cores }) => cores > MOST_SPINNAKER1_CORES)) return builtInDescription("spinnaker2");
  return builtInDescription(isFourChip ? "spinn3" : "spinn5");
}
