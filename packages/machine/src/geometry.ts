/** The step in x and y along links 0 to 5. */
const LINK_STEPS = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
] as const;

export const LINK_NAMES = ["E", "NE", "N", "W", "SW", "S"] as const;

/** Coordinates have eight bits. */
export const LONGEST_SIDE = 256;
/** The largest machine built, and about the most that the coordinates allow. */
export const MOST_BOARDS = 1200;

const BOARD_SIDE = 8;
const TRIAD_SIDE = 12;
const TRIAD_ORIGINS = [
  [0, 0],
  [4, 8],
  [8, 4],
] as const;

export interface Position {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Extent extends Size {
  wrapsX: boolean;
  wrapsY: boolean;
}

/** A place for a chip: where it is on the machine and on its board, and where that board's Ethernet chip is. */
export interface Socket extends Position {
  local: Position;
  origin: Position;
}

/** One number per position, ascending by x and then y. */
export function positionId({ x, y }: Position): number {
  return x * LONGEST_SIDE + y;
}

/** The position `dx` and `dy` away, or null beyond an edge that does not wrap. */
export function shifted(extent: Extent, from: Position, dx: number, dy: number): Position | null {
  const { width, height } = extent;
  const x = extent.wrapsX ? (from.x + dx + width) % width : from.x + dx;
  const y = extent.wrapsY ? (from.y + dy + height) % height : from.y + dy;
  return x >= 0 && x < width && y >= 0 && y < height ? { x, y } : null;
}

export function across(extent: Extent, from: Position, link: number): Position | null {
  const [dx, dy] = LINK_STEPS[link];
  return shifted(extent, from, dx, dy);
}

/** The size that the toolchain gives a virtual machine: whole triads, nearly square, never wrapping. */
export function sizeForBoards(boards: number): Size {
  if (boards === 1) return { width: BOARD_SIDE, height: BOARD_SIDE };
  const triads = Math.ceil(boards / TRIAD_ORIGINS.length);
  const columns = Math.ceil(Math.sqrt(triads));
  return { width: TRIAD_SIDE * columns + 4, height: TRIAD_SIDE * Math.ceil(triads / columns) + 4 };
}

export function isTriadSize({ width, height }: Size): boolean {
  if (width === BOARD_SIDE && height === BOARD_SIDE) return true;
  return [width, height].every((side) => side > BOARD_SIDE && side <= LONGEST_SIDE && side % 4 === 0);
}

export function triadExtent({ width, height }: Size): Extent {
  return { width, height, wrapsX: width % TRIAD_SIDE === 0, wrapsY: height % TRIAD_SIDE === 0 };
}

/** The sockets of the 48-chip board whose Ethernet chip is at `origin`. */
export function boardSockets(extent: Extent, origin: Position): Socket[] {
  return rectangle({ width: BOARD_SIDE, height: BOARD_SIDE }).flatMap((local) => {
    const onBoard = local.x - local.y >= -3 && local.x - local.y <= 4;
    const position = onBoard && shifted(extent, origin, local.x, local.y);
    return position ? [{ x: position.x, y: position.y, local, origin }] : [];
  });
}

/** The sockets of every whole board that the triad tiling puts inside the extent. */
export function triadSockets(extent: Extent): Socket[] {
  const { width, height, wrapsX, wrapsY } = extent;
  const lastX = wrapsX ? width - 1 : width - BOARD_SIDE;
  const lastY = wrapsY ? height - 1 : height - BOARD_SIDE;
  return rectangle({ width: Math.ceil(width / TRIAD_SIDE), height: Math.ceil(height / TRIAD_SIDE) })
    .flatMap(({ x, y }) =>
      TRIAD_ORIGINS.map(([dx, dy]) => ({ x: x * TRIAD_SIDE + dx, y: y * TRIAD_SIDE + dy })),
    )
    .filter(({ x, y }) => x <= lastX && y <= lastY)
    .flatMap((origin) => boardSockets(extent, origin));
}

/** The sockets of one rectangular board. */
export function gridSockets(size: Size): Socket[] {
  return rectangle(size).map((local) => ({ ...local, local, origin: { x: 0, y: 0 } }));
}

function rectangle({ width, height }: Size): Position[] {
  return Array.from({ length: width * height }, (_, i) => ({ x: Math.floor(i / height), y: i % height }));
}
