import type { Board } from "../../../src/report/types.ts";
import { button, html } from "../../shared/dom.ts";
import { rounded } from "../../shared/format.ts";
import { chooser, rampKey } from "../controls.ts";
import { chipPanel } from "./chip-panel.ts";
import { colouringsOf, icon, keyItem, lookIcon, populationLook, usedCores } from "./colouring.ts";
import { cross, hexagon, shape } from "./geometry.ts";
import { coreLayer, DEAD, FREE, SYSTEM, TREE_LINK, TREE_TARGET, trafficLayer, treeLayer } from "./layers.ts";
import { createPicture } from "./picture.ts";

const MIDDLE = { x: 0, y: 0 };
const ARROW = "M-6 -5V5L6 0Z";

function partsKey({ chips, deadChips, deadLinks }: Board): HTMLElement[] {
  const hasDead =
    deadChips.length + deadLinks.length > 0 || chips.some(({ cores }) => cores.includes("dead"));
  const cutOff = icon(hexagon(MIDDLE, 6), { ...DEAD, "stroke-width": "1.5", "stroke-dasharray": "2 2" });
  return [
    keyItem(icon(shape(0, MIDDLE, 3), FREE), "free core"),
    keyItem(icon(shape(0, MIDDLE, 3), SYSTEM), "system core"),
    ...(hasDead ? [keyItem(icon(cross(MIDDLE, 4), DEAD), "dead")] : []),
    ...(deadChips.some((chip) => chip.cutOff) ? [keyItem(cutOff, "cut off")] : []),
  ];
}

function treeKey({ populations }: Board, chosen: number): (Node | string)[] {
  const { label, links, targets } = populations[chosen];
  if (targets.length === 0) return [`${label} sends its spikes to no core.`];
  return [
    html("strong", {}, `Multicast tree of ${label}:`),
    keyItem(icon(ARROW, TREE_LINK), `links used: ${links.length}`),
    keyItem(icon(hexagon(MIDDLE, 6), TREE_TARGET), `chips that receive: ${targets.length}`),
  ];
}

function trafficKey({ measured }: Board, busiest: number): Node | string {
  if (busiest === 0) return "No packet crosses a link.";
  return rampKey(
    `Arrows, ${measured ? "measured" : "expected"} traffic`,
    "0",
    `${rounded(busiest)} packets/s`,
  );
}

/** The picture of the machine with its controls and keys, beside the details of the chosen chip. */
export function addBoard(parent: HTMLElement, board: Board): void {
  const colourings = colouringsOf(board);
  const busiest = board.chips.reduce((most, { traffic }) => Math.max(most, ...traffic.map(Number)), 0);
  const panel = html("div", { class: "chip-panel", role: "region", "aria-label": "Chosen chip" });
  const keys = html("div", { class: "keys" });
  const picture = createPicture(board, (chip) => panel.replaceChildren(...chipPanel(board, chip)));
  const state = { colouring: 0, population: -1 };

  const change = (made: Partial<typeof state>) => {
    const { colouring, population } = Object.assign(state, made);
    const isTree = population >= 0;
    picture.overlay.replaceChildren(
      ...coreLayer(board, colourings[colouring], population),
      ...(isTree ? treeLayer(board, population) : trafficLayer(board, busiest)),
    );
    keys.replaceChildren(
      ...colourings[colouring].key(),
      ...partsKey(board),
      html("div", { class: "keys" }, ...(isTree ? treeKey(board, population) : [trafficKey(board, busiest)])),
    );
    for (const [index, choice] of choices.entries()) choice.ariaPressed = String(index === population);
  };
  const choices = board.populations.map(({ label }, index) => {
    const toggle = () => change({ population: state.population === index ? -1 : index });
    return button({}, toggle, lookIcon(populationLook(index)), label);
  });

  const controls = html(
    "div",
    { class: "controls" },
    chooser(
      "Colour cores by",
      colourings.map(({ name }) => name),
      (colouring) => change({ colouring }),
    ),
    button({ "aria-label": "Enlarge the board" }, () => picture.zoom(1.6), "+"),
    button({ "aria-label": "Shrink the board" }, () => picture.zoom(1 / 1.6), "−"),
  );
  const help =
    "Choose a chip, by pointer or arrow keys, for its cores and routes. Choose a population for its multicast tree.";
  const legend = html("div", { class: "legend", role: "group", "aria-label": "Populations" });
  for (const choice of choices) legend.append(choice);
  parent.append(
    html("p", { class: "muted" }, help),
    html("div", { class: "board" }, html("div", {}, controls, picture.element, keys, legend), panel),
  );
  change({});
  picture.choose(
    Math.max(
      0,
      board.chips.findIndex((chip) => usedCores(chip).length > 0),
    ),
  );
}
