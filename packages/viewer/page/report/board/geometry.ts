// Neighbouring chips are PITCH apart in the picture, and the six links leave at the angles of a hexagon.
export interface Point {
  x: number;
  y: number;
}

export const PITCH = 100;
const CHIP_RADIUS = 45;
/** The rectangle inside a chip that its cores fill. */
const [CORES_WIDTH, CORES_HEIGHT] = [62, 50];

export function centreOf({ x, y }: Point): Point {
  return { x: PITCH * (x - y / 2), y: (-PITCH * y * Math.sqrt(3)) / 2 };
}

/** The point `along` link `link` from `from`, and `aside` to its right. Half links point at corners. */
export function towards(from: Point, link: number, along: number, aside = 0): Point {
  const [cos, sin] = [Math.cos((link * Math.PI) / 3), Math.sin((link * Math.PI) / 3)];
  return { x: from.x + along * cos + aside * sin, y: from.y - along * sin + aside * cos };
}

export function polyline(...points: Point[]): string {
  return `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

export function hexagon(centre: Point, radius = CHIP_RADIUS): string {
  return `${polyline(...[0, 1, 2, 3, 4, 5].map((link) => towards(centre, link + 0.5, radius)))}Z`;
}

/** A wedge in the gap between two chips, on the right-hand side, so that the two directions lie side by side. */
export function arrow(centre: Point, link: number): string {
  return `${polyline(towards(centre, link, 40, 2), towards(centre, link, 40, 20), towards(centre, link, 60, 11))}Z`;
}

export function cross({ x, y }: Point, r: number): string {
  return (
    polyline({ x: x - r, y: y - r }, { x: x + r, y: y + r }) +
    polyline({ x: x + r, y: y - r }, { x: x - r, y: y + r })
  );
}

/** Where core `p` of `count` lies, row by row, and how far it reaches. */
export function coreSpot(centre: Point, p: number, count: number): Point & { r: number } {
  const columns = Math.ceil(Math.sqrt((count * CORES_WIDTH) / CORES_HEIGHT));
  const rows = Math.ceil(count / columns);
  const step = Math.min(CORES_WIDTH / columns, CORES_HEIGHT / rows);
  return {
    x: centre.x + ((p % columns) - (columns - 1) / 2) * step,
    y: centre.y + 3 + (Math.floor(p / columns) - (rows - 1) / 2) * step,
    r: 0.43 * step,
  };
}

/** Corners, in units of the radius; the empty list is a circle. */
const SHAPES = [
  [-1, -1, 1, -1, 1, 1, -1, 1],
  [],
  [0, -1.1, 1.1, 1, -1.1, 1],
  [0, -1.15, 1.15, 0, 0, 1.15, -1.15, 0],
  [0, 1.1, 1.1, -1, -1.1, -1],
];

export function shape(kind: number, { x, y }: Point, r: number): string {
  const corners = SHAPES[kind % SHAPES.length];
  if (corners.length === 0)
    return `${polyline({ x: x - r, y })}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const points = Array.from({ length: corners.length / 2 }, (_, i) => ({
    x: x + r * corners[2 * i],
    y: y + r * corners[2 * i + 1],
  }));
  return `${polyline(...points)}Z`;
}
