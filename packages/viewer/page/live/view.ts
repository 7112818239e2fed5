import type { PageLayout, PageUpdate, RunState } from "@vspin/live";
import { colourOf } from "../shared/palette.ts";

const UNPLOTTED = "#9aa3b0";

/** All that the page shows at one moment. `slices` covers the plots' window. */
export interface View extends Omit<PageUpdate, "state"> {
  state: RunState | "connecting" | "lost";
  /** The population that stands out. */
  picked?: number;
}

export type Part = (view: View) => void;

/** The populations in the raster and the rate plot, in order. */
export function plottedOf({ populations }: PageLayout): number[] {
  return populations.flatMap(({ rows }, index) => (rows > 0 ? [index] : []));
}

/** Per population. Those that are not plotted are grey. */
export function coloursOf(layout: PageLayout): string[] {
  const plotted = plottedOf(layout);
  return layout.populations.map(({ rows }, index) =>
    rows > 0 ? colourOf(plotted.indexOf(index)) : UNPLOTTED,
  );
}

export function opacityOf(population: number, { picked }: View): number {
  return picked === undefined || picked === population ? 1 : 0.15;
}

/** Leaves the text alone where it is unchanged, which keeps a selection and spares a layout. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}
