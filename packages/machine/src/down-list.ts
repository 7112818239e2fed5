import { InputError, quoted } from "@vspin/base";
import type { ChipDescription } from "./description.ts";
import { LINK_NAMES, LONGEST_SIDE, type Position } from "./geometry.ts";

export type PartKind = "chips" | "cores" | "links";

/** One item of a list of dead parts. */
export interface DownItem extends Position {
  kind: PartKind;
  /** Core ids or a link; none for a chip. */
  ids: number[];
  /** What is wrong if it also names a core that no chip has. That core is not among `ids`. */
  absentCore?: string;
  /** Where given, x and y count from the Ethernet chip of the board with this address. */
  address?: string;
  /** The list and the item, for messages. */
  place: string;
}

const FORMS: Record<PartKind, string> = {
  chips: "x,y, as in 3,4:5,5",
  cores: "x,y,core or x,y,first-last, as in 1,1,5:2,2,3-7",
  links: "x,y,link, as in 0,0,1:1,1,4",
};
const ADDRESS = /^\d+(\.\d+){3}$/;
const LONGEST_QUOTED = 40;
/** The physical core that usually wins the election, and so is core 0; those below it move up by one. */
const USUAL_MONITOR = 10;
const CORES_PER_QUAD = 4;

/** Reads the toolchain's syntax for `down_chips`, `down_cores` and `down_links`. */
export function parseDownList(
  kind: PartKind,
  list: string,
  chip: ChipDescription,
  source: string,
): DownItem[] {
  const items = list.split(/[:;\n]/).map((item) => item.trim());
  return items
    .filter((item) => item !== "" && item.toLowerCase() !== "none")
    .map((item) => parseItem(kind, item, chip, `${source} ${quoted(item.slice(0, LONGEST_QUOTED))}`));
}

function parseItem(kind: PartKind, item: string, chip: ChipDescription, place: string): DownItem {
  const fields = item.split(",").map((field) => field.trim());
  const address = ADDRESS.test(fields[fields.length - 1]) ? fields.pop() : undefined;
  const [x, y] = fields.map(wholeNumber);
  if (fields.length !== (kind === "chips" ? 2 : 3) || Number.isNaN(x + y)) {
    throw new InputError(place, `write ${FORMS[kind]}.`);
  }
  if (Math.max(x, y) >= LONGEST_SIDE)
    throw new InputError(place, `x and y run from 0 to ${LONGEST_SIDE - 1}.`);
  if (kind === "chips") return { kind, x, y, ids: [], address, place };
  const parts =
    kind === "links" ? { ids: [parseLink(fields[2], place)] } : parseCores(fields[2], chip, place);
  return { kind, x, y, ...parts, address, place };
}

function wholeNumber(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : Number.NaN;
}

function parseLink(text: string, place: string): number {
  const link = wholeNumber(text);
  if (link < LINK_NAMES.length) return link;
  throw new InputError(
    place,
    `a link is one of ${LINK_NAMES.map((name, id) => `${id} (${name})`).join(", ")}.`,
  );
}

function parseCores(
  text: string,
  chip: ChipDescription,
  place: string,
): Pick<DownItem, "ids" | "absentCore"> {
  const [first, last] = coreRange(text, chip);
  const quad = chip.quads ? ", qx.qy.qp" : "";
  const forms = `a core is an id from 1 to ${chip.cores - 1}, an ascending range such as 3-7${quad}, or a negated physical id.`;
  if (!(first <= last)) throw new InputError(place, forms);
  const ids = Array.from({ length: Math.min(last + 1, chip.cores) - first }, (_, i) => first + i);
  return last < chip.cores ? { ids } : { ids, absentCore: `no chip has a core ${last}: ${forms}` };
}

/** The first and last virtual id meant; NaN for what is not understood. */
function coreRange(text: string, { quads = "", monitors }: ChipDescription): [number, number] {
  const range = /^(\d+)\s*-\s*(\d+)$/.exec(text);
  if (range) return [Number(range[1]), Number(range[2])];
  let id = wholeNumber(text);
  const inQuad = /^(\d\.\d)\.([0-3])$/.exec(text);
  const quad = inQuad ? quads.split(" ").indexOf(inQuad[1]) : -1;
  if (inQuad && quad >= 0) id = 1 + CORES_PER_QUAD * quad + Number(inQuad[2]);
  else if (monitors > 0 && /^(0+|-\d+)$/.test(text)) id = virtualId(Math.abs(Number(text)));
  return [id, id];
}

function virtualId(physical: number): number {
  if (physical === USUAL_MONITOR) return 0;
  return physical < USUAL_MONITOR ? physical + 1 : physical;
}
