import type { Board } from "../../../src/report/types.ts";
import { html, svg } from "../../shared/dom.ts";
import { usedCores } from "./colouring.ts";
import { centreOf, hexagon, PITCH } from "./geometry.ts";
import { fixedLayer } from "./layers.ts";

/** In chip coordinates. */
const KEY_STEPS = new Map([
  ["ArrowRight", [1, 0]],
  ["ArrowLeft", [-1, 0]],
  ["ArrowUp", [0, 1]],
  ["ArrowDown", [0, -1]],
]);
/** In CSS pixels: how far apart chips are when the picture is zoomed in as far as it goes. */
const WIDEST_PITCH = 300;

function boundsOf({ chips, deadChips }: Board) {
  const centres = [...chips, ...deadChips].map(centreOf);
  const [[left, right], [top, bottom]] = (["x", "y"] as const).map((axis) => [
    centres.reduce((least, centre) => Math.min(least, centre[axis]), Number.POSITIVE_INFINITY) - 0.62 * PITCH,
    centres.reduce((most, centre) => Math.max(most, centre[axis]), Number.NEGATIVE_INFINITY) + 0.62 * PITCH,
  ]);
  return { left, top, width: right - left, height: bottom - top };
}

/** The nearest chip that way, past any gap. Up and down slant to stay on the board. */
function neighbour({ chips }: Board, from: number, [dx, dy]: number[]): number {
  const { x, y } = chips[from];
  let [best, least] = [from, Number.POSITIVE_INFINITY];
  for (const [index, chip] of chips.entries()) {
    const [along, aside] = dx ? [(chip.x - x) * dx, chip.y - y] : [(chip.y - y) * dy, chip.x - x];
    const distance = along + 1.5 * Math.abs(aside);
    if (along > 0 && (dx === 0 || aside === 0) && distance < least) [best, least] = [index, distance];
  }
  return best;
}

/** The machine's chips, of which one is chosen by pointer or arrow keys. `overlay` takes the changing layers. */
export function createPicture(board: Board, onChoose: (chip: number) => void) {
  const { left, top, width, height } = boundsOf(board);
  const chips = board.chips.map((chip, index) => {
    const centre = centreOf(chip);
    const used = usedCores(chip).length;
    const element = svg(
      "g",
      { id: `chip-${index}`, class: used > 0 ? "chip used" : "chip", role: "option", "aria-selected": false },
      svg("title", {}, `Chip (${chip.x}, ${chip.y}), ${used} of ${chip.cores.length} cores used`),
      svg("path", { d: hexagon(centre) }),
      svg("text", { x: centre.x, y: centre.y - 25 }, `${chip.x},${chip.y}`),
    );
    element.addEventListener("click", () => choose(index));
    return element;
  });
  const overlay = svg("g");
  const halo = svg("path", { class: "halo" });
  const picture = svg(
    "svg",
    { viewBox: `${left} ${top} ${width} ${height}`, role: "listbox", "aria-label": "Chips", tabindex: 0 },
    svg("g", {}, ...fixedLayer(board)),
  );
  for (const chip of chips) picture.append(chip);
  picture.append(svg("g", { "pointer-events": "none", "aria-hidden": true }, overlay, halo));
  const element = html("div", { class: "picture", style: `aspect-ratio: ${width} / ${height}` }, picture);

  let [chosen, scale] = [0, 1];
  const reveal = () => {
    const [chip, frame] = [chips[chosen], element].map((part) => part.getBoundingClientRect());
    element.scrollBy(
      (chip.left + chip.right - frame.left - frame.right) / 2,
      (chip.top + chip.bottom - frame.top - frame.bottom) / 2,
    );
  };
  const choose = (index: number) => {
    chips[chosen].ariaSelected = "false";
    chosen = index;
    chips[chosen].ariaSelected = "true";
    picture.setAttribute("aria-activedescendant", chips[chosen].id);
    halo.setAttribute("d", hexagon(centreOf(board.chips[chosen]), 48));
    onChoose(chosen);
  };
  const zoom = (factor: number) => {
    const widest = (WIDEST_PITCH * width) / PITCH / element.clientWidth;
    scale = Math.max(1, Math.min(scale * factor, widest));
    picture.style.width = picture.style.height = `${100 * scale}%`;
    reveal();
  };
  picture.addEventListener("keydown", (event) => {
    const step = KEY_STEPS.get(event.key);
    if (!step) return;
    event.preventDefault();
    choose(neighbour(board, chosen, step));
    reveal();
  });
  return { element, overlay, choose, zoom };
}
