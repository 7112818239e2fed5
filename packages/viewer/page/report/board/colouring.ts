import type { Board, BoardCore } from "../../../src/report/types.ts";
import { html, svg } from "../../shared/dom.ts";
import { rounded } from "../../shared/format.ts";
import { colourOf, rampColour, roundOf } from "../../shared/palette.ts";
import { rampKey } from "../controls.ts";
import { shape } from "./geometry.ts";

/** How a core is drawn. */
export interface Look {
  colour: string;
  shape: number;
  isHollow?: boolean;
}

export interface Colouring {
  name: string;
  lookOf(core: BoardCore): Look;
  key(): Node[];
}

/** Colours go in steps, so that all the cores or links of one step can be one path. */
const STEPS = 32;
const OVERRUN: Look = { colour: "#e8590c", shape: 3 };

export function steppedColour(share: number): string {
  return rampColour(Math.round(share * STEPS) / STEPS);
}

export function populationLook(population: number, isHollow = false): Look {
  return { colour: colourOf(population), shape: roundOf(population), isHollow };
}

export function paintOf({ colour, isHollow }: Look): Record<string, string> {
  return isHollow ? { fill: "white", stroke: colour, "stroke-width": "2" } : { fill: colour };
}

export function icon(d: string, paint: Record<string, string>): SVGElement {
  return svg(
    "svg",
    { class: "icon", viewBox: "-7 -7 14 14", "aria-hidden": true },
    svg("path", { d, ...paint }),
  );
}

export function lookIcon(look: Look): SVGElement {
  return icon(shape(look.shape, { x: 0, y: 0 }, 5.5), paintOf(look));
}

export function keyItem(picture: SVGElement, meaning: string): HTMLElement {
  return html("span", { class: "key" }, picture, meaning);
}

export function usedCores({ cores }: Board["chips"][number]): BoardCore[] {
  return cores.filter((core) => typeof core === "object");
}

export function kibibytes(bytes: number): string {
  return rounded(bytes / 1024);
}

function byLoad(name: string, load: (core: BoardCore) => number): Colouring {
  return {
    name,
    lookOf: (core) => (load(core) > 1 ? OVERRUN : { colour: steppedColour(load(core)), shape: 0 }),
    key: () => [rampKey("Share of a tick", "0", "100%"), keyItem(lookIcon(OVERRUN), "over 100%")],
  };
}

function byMemory(name: string, bytes: (core: BoardCore) => number, most: number): Colouring {
  return {
    name,
    lookOf: (core) => ({ colour: steppedColour(bytes(core) / most), shape: 0 }),
    key: () => [rampKey(`${name} of a core`, "0", `${kibibytes(most)} KiB`)],
  };
}

export function colouringsOf(board: Board): Colouring[] {
  const cores = board.chips.flatMap(usedCores);
  const mostSdram = cores.reduce((most, { sdramBytes }) => Math.max(most, sdramBytes), 1);
  const expected = board.measured ? "" : " (expected)";
  const delay = lookIcon({ colour: "#596474", shape: 0, isHollow: true });
  return [
    {
      name: "Population",
      lookOf: ({ population, isDelay }) => populationLook(population, isDelay),
      key: () => (cores.some(({ isDelay }) => isDelay) ? [keyItem(delay, "delay core")] : []),
    },
    byLoad(`Worst load${expected}`, ({ worstLoad }) => worstLoad),
    byLoad(`Mean load${expected}`, ({ meanLoad }) => meanLoad),
    ...(cores.some(({ dtcmBytes }) => dtcmBytes === null)
      ? []
      : [byMemory("DTCM", ({ dtcmBytes }) => dtcmBytes ?? 0, board.dtcmBytes)]),
    byMemory("SDRAM", ({ sdramBytes }) => sdramBytes, mostSdram),
  ];
}
