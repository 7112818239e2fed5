import { InputError } from "@vspin/base";
import type { Description } from "./description.ts";
import {
  type Extent,
  gridSockets,
  isTriadSize,
  LONGEST_SIDE,
  MOST_BOARDS,
  type Position,
  positionId,
  type Size,
  sizeForBoards,
  triadExtent,
  triadSockets,
} from "./geometry.ts";
import type { MachineOptions } from "./types.ts";

/** A chip as it is before boot. */
export interface Site extends Position {
  /** The position of its board's Ethernet chip. */
  origin: Position;
  /** What dead-part lists call its board. Only a label: nothing is ever sent to it. */
  address?: string;
  cores: number;
  monitors: number;
  sdramBytes: number;
  routingEntries: number;
  /** Links that were never connected, and links that are broken. */
  unwiredLinks: readonly number[];
  deadLinks: readonly number[];
}

/** A machine as it is before boot. */
export interface Hardware {
  description: Description;
  extent: Extent;
  sites: Site[];
  /** Sockets whose chip is known to be dead. */
  emptySockets: Position[];
  /** Whether more boards can be asked for. */
  tiles: boolean;
}

/** Wires up the boards of a description. `place` names it in errors. */
export function assemble(description: Description, options: MachineOptions, place: string): Hardware {
  const { layout, chip } = description;
  const extent =
    layout === "grid" ? gridExtent(description, place) : tiledExtent(description, options, place);
  const exceptions = new Map(description.exceptions.map((exception) => [positionId(exception), exception]));
  const sockets = layout === "grid" ? gridSockets(extent) : triadSockets(extent);
  const onBoard = new Set(sockets.map(({ local }) => positionId(local)));
  const stray = description.exceptions.find((exception) => !onBoard.has(positionId(exception)));
  if (stray) {
    const problem = `a board has no chip ${stray.x},${stray.y}. Count x and y from the board's Ethernet chip.`;
    throw new InputError(`${place}: exceptions`, problem);
  }
  const sites = sockets.map(({ x, y, local, origin }): Site => {
    const exception = exceptions.get(positionId(local));
    return {
      x,
      y,
      origin,
      address: local.x === 0 && local.y === 0 ? `127.0.${x}.${y}` : undefined,
      cores: exception?.cores ?? chip.cores,
      monitors: chip.monitors,
      sdramBytes: exception?.sdram_bytes ?? chip.sdram_bytes,
      routingEntries: exception?.routing_entries ?? chip.routing_entries,
      unwiredLinks: exception?.unwired_links ?? [],
      deadLinks: [],
    };
  });
  const tiles = layout === "triads" && !options.size && description.width === undefined;
  return { description, extent, sites, emptySockets: [], tiles };
}

function statedSize({ width, height }: Description, place: string): Size | undefined {
  if (width === undefined && height === undefined) return undefined;
  if (width === undefined || height === undefined) throw new InputError(place, "give both width and height.");
  return { width, height };
}

function gridExtent(description: Description, place: string): Extent {
  const size = statedSize(description, place);
  if (!size) throw new InputError(place, "a grid needs a width and a height, in chips.");
  const wrap = description.wrap ?? false;
  return { ...size, wrapsX: wrap && size.width > 1, wrapsY: wrap && size.height > 1 };
}

function tiledExtent(description: Description, options: MachineOptions, place: string): Extent {
  const size = statedSize(description, place) ?? options.size ?? sizeForBoards(boardCount(options));
  const stated = `${size.width} x ${size.height}`;
  if (!isTriadSize(size)) {
    throw new InputError(
      place,
      `48-chip boards cannot tile ${stated} chips. Use 8 x 8, or multiples of 4 from 12 to ${LONGEST_SIDE}; ` +
        'a machine file with "layout": "grid" can have any size.',
    );
  }
  const extent = triadExtent(size);
  const { wrap } = description;
  if (wrap !== undefined && (extent.wrapsX !== wrap || extent.wrapsY !== wrap)) {
    throw new InputError(
      `${place}: wrap`,
      `boards wrap exactly where a side is a multiple of 12, and this machine is ${stated}. ` +
        'Change its width and height, or use "layout": "grid".',
    );
  }
  return extent;
}

export function boardCount({ boards = 1 }: MachineOptions): number {
  if (Number.isInteger(boards) && boards >= 1 && boards <= MOST_BOARDS) return boards;
  throw new InputError("--boards", `${boards} is not a whole number from 1 to ${MOST_BOARDS}.`);
}
