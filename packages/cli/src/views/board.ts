import { stripVTControlCharacters } from "node:util";
import type { Machine } from "@vspin/machine";

const WIDEST_DRAWING = 160;
const [EAST, NORTH_EAST, NORTH] = [0, 1, 2];

/** Text to centre on a column of a line. */
type Mark = { column: number; text: string };

function visibleWidth(text: string): number {
  return [...stripVTControlCharacters(text)].length;
}

/**
 * Draws the chips on their hexagonal grid, north-east up and to the right, each as `cell` labels it. Dead chips show
 * as x and cut-off ones as ?. Links are drawn, and dead ones marked x, where there is room.
 */
export function drawBoard(machine: Machine, cell: (chipIndex: number) => string): string {
  const { chips, dead, width, height } = machine;
  const cells = [
    ...chips.map(({ x, y }, index) => ({ x, y, text: cell(index) })),
    ...dead.chips.map((chip) => ({ ...chip, text: "x" })),
    ...dead.cutOff.map((chip) => ({ ...chip, text: "?" })),
  ];
  const cellWidth = cells.reduce((widest, { text }) => Math.max(widest, visibleWidth(text)), 1);
  const left = cells.reduce((least, { x, y }) => Math.min(least, 2 * x - y), 0);
  const span = cells.reduce((most, { x, y }) => Math.max(most, 2 * x - y), 0) - left + 2;
  // Half the distance between neighbours in a row; even where links are drawn, as they lie halfway along it.
  const roomy = 2 * Math.ceil((cellWidth + 3) / 4);
  const withLinks = span * roomy <= WIDEST_DRAWING;
  const half = withLinks ? roomy : Math.ceil((cellWidth + 1) / 2);
  if (span * half > WIDEST_DRAWING) return `(${width} x ${height} chips are too many to draw.)`;

  const columnOf = (x: number, y: number) => (2 * x - y - left + 1) * half;
  const rows = Array.from({ length: height }, () => ({ chips: [] as Mark[], above: [] as Mark[] }));
  for (const { x, y, text } of cells) rows[y].chips.push({ column: columnOf(x, y), text });
  for (const { x, y, link, works } of withLinks ? linksToDraw(machine) : []) {
    const column = columnOf(x, y) + [half, half / 2, -half / 2][link];
    (link === EAST ? rows[y].chips : rows[y].above).push({ column, text: works ? "-/\\"[link] : "x" });
  }
  const margin = String(height - 1).length;
  return rows
    .flatMap((row, y) => [
      `${String(y).padStart(margin)} ${lineOf(row.chips)}${rangeOf(cells.filter((chip) => chip.y === y))}`,
      ...(withLinks && y < height - 1 ? [`${" ".repeat(margin)} ${lineOf(row.above)}`.trimEnd()] : []),
    ])
    .reverse()
    .join("\n");
}

/** Every link from its west or south end, but for those that wrap round an edge. */
function linksToDraw({ chips, dead, width, height }: Machine) {
  const working = chips.flatMap(({ x, y, links }) =>
    [EAST, NORTH_EAST, NORTH].filter((link) => links[link] >= 0).map((link) => ({ x, y, link, works: true })),
  );
  const broken = dead.links.map(({ x, y, link }) => {
    if (link <= NORTH) return { x, y, link, works: false };
    const back = link - 3;
    return { x: x - Number(back !== NORTH), y: y - Number(back !== EAST), link: back, works: false };
  });
  return [...working, ...broken].filter(
    ({ x, y, link }) =>
      x >= 0 && y >= 0 && x + Number(link !== NORTH) < width && y + Number(link !== EAST) < height,
  );
}

function rangeOf(row: { x: number }[]): string {
  if (row.length < 2) return "";
  const xs = row.map(({ x }) => x);
  return `   x ${Math.min(...xs)}-${Math.max(...xs)}`;
}

function lineOf(marks: Mark[]): string {
  let line = "";
  let used = 0;
  for (const { column, text } of marks.toSorted((a, b) => a.column - b.column)) {
    const width = visibleWidth(text);
    const gap = Math.max(0, column - Math.floor(width / 2) - used);
    line += " ".repeat(gap) + text;
    used += gap + width;
  }
  return line;
}
