// The picture's layers. Each joins everything that is painted alike into one path, which keeps many boards quick.
import type { Board } from "../../../src/report/types.ts";
import { svg } from "../../shared/dom.ts";
import { ALARM, INK } from "../../shared/palette.ts";
import { type Colouring, paintOf, steppedColour } from "./colouring.ts";
import { arrow, centreOf, coreSpot, cross, hexagon, PITCH, polyline, shape, towards } from "./geometry.ts";

type Paint = Record<string, string | undefined>;

export const FREE = { fill: "#dfe3e9" };
export const SYSTEM = { fill: "#9aa4b2" };
export const DEAD = { fill: "none", stroke: ALARM, "stroke-width": "2.5" };
const IDLE_LINK = { stroke: "#c5ccd6", "stroke-width": "2" };
const BOARD_EDGE = { stroke: "#7b8696", "stroke-width": "2", "stroke-linecap": "round" };

function joined(pieces: Iterable<[Paint, string]>): SVGElement[] {
  const paths = new Map<string, { paint: Paint; d: string }>();
  for (const [paint, d] of pieces) {
    const name = Object.values(paint).join();
    paths.set(name, { paint, d: (paths.get(name)?.d ?? "") + d });
  }
  return [...paths.values()].map(({ paint, d }) => svg("path", { d, ...paint }));
}

function* fixedPieces({ chips, deadChips, deadLinks }: Board): Generator<[Paint, string]> {
  const nameOf = ({ x, y }: { x: number; y: number }) => `${Math.round(x) + 0},${Math.round(y) + 0}`;
  const boardAt = new Map(chips.map((chip) => [nameOf(centreOf(chip)), chip.board]));
  for (const chip of chips) {
    const centre = centreOf(chip);
    for (const [link, packets] of chip.traffic.entries()) {
      if (packets !== null)
        yield [IDLE_LINK, polyline(towards(centre, link, 39), towards(centre, link, PITCH / 2))];
      if ((boardAt.get(nameOf(towards(centre, link, PITCH))) ?? chip.board) === chip.board) continue;
      const ends = [link - 0.5, link + 0.5].map((corner) => towards(centre, corner, PITCH / Math.sqrt(3)));
      yield [BOARD_EDGE, polyline(...ends)];
    }
  }
  for (const chip of deadChips) {
    yield [{ ...DEAD, "stroke-dasharray": "6 5" }, hexagon(centreOf(chip))];
    if (!chip.cutOff) yield [DEAD, cross(centreOf(chip), 14)];
  }
  for (const { link, ...chip } of deadLinks) yield [DEAD, cross(towards(centreOf(chip), link, PITCH / 2), 7)];
}

/** Idle links, the edges between boards, and dead chips and links. */
export function fixedLayer(board: Board): SVGElement[] {
  return joined(fixedPieces(board));
}

function* corePieces({ chips }: Board, colouring: Colouring, chosen: number): Generator<[Paint, string]> {
  for (const chip of chips) {
    for (const [p, core] of chip.cores.entries()) {
      const spot = coreSpot(centreOf(chip), p, chip.cores.length);
      if (core === "dead") yield [DEAD, cross(spot, 0.8 * spot.r)];
      else if (typeof core === "string")
        yield [core === "free" ? FREE : SYSTEM, shape(0, spot, 0.4 * spot.r)];
      else {
        const look = colouring.lookOf(core);
        const opacity = chosen < 0 || core.population === chosen ? undefined : "0.18";
        yield [{ ...paintOf(look), opacity }, shape(look.shape, spot, look.isHollow ? 0.8 * spot.r : spot.r)];
      }
    }
  }
}

/** With a population `chosen` (else -1), the cores of all others are faint. */
export function coreLayer(board: Board, colouring: Colouring, chosen: number): SVGElement[] {
  return joined(corePieces(board, colouring, chosen));
}

export function trafficLayer({ chips }: Board, busiest: number): SVGElement[] {
  const pieces = chips.flatMap((chip) =>
    chip.traffic.flatMap((packets, link): [Paint, string][] => {
      if (!packets) return [];
      const paint = { fill: steppedColour(packets / busiest), stroke: INK, "stroke-width": "0.6" };
      return [[paint, arrow(centreOf(chip), link)]];
    }),
  );
  return joined(pieces);
}

export const TREE_LINK = { fill: INK };
export const TREE_TARGET = { fill: "none", stroke: INK, "stroke-width": "2" };

export function treeLayer({ chips, populations, linkNames }: Board, chosen: number): SVGElement[] {
  const { links, targets } = populations[chosen];
  const arrows = links.map((port) =>
    arrow(centreOf(chips[Math.floor(port / linkNames.length)]), port % linkNames.length),
  );
  return [
    svg("path", { d: arrows.join(""), ...TREE_LINK }),
    svg("path", { d: targets.map((chip) => hexagon(centreOf(chips[chip]))).join(""), ...TREE_TARGET }),
  ];
}
