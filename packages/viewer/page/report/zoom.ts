import type uPlot from "uplot";
import { button, html } from "../shared/dom.ts";

export const ZOOM_HELP =
  "Drag across a plot to zoom, and double-click to see it all. On a focused plot, use + − ← → and 0.";

/** The visible part of an x axis, which any number of plots share. */
export class Zoom {
  min: number;
  max: number;
  readonly #whole: [number, number];
  readonly #narrowest: number;
  readonly #listeners: (() => void)[] = [];

  constructor(min: number, max: number, narrowest: number) {
    [this.min, this.max] = this.#whole = [min, max];
    this.#narrowest = narrowest;
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  #show(middle: number, wanted: number): void {
    const [first, last] = this.#whole;
    const span = Math.min(Math.max(wanted, this.#narrowest), last - first);
    this.min = Math.min(Math.max(middle - span / 2, first), last - span);
    this.max = this.min + span;
    for (const listener of this.#listeners) listener();
  }

  /** Multiplies the span by `factor`, and moves by `shift` spans. */
  #change(factor: number, shift: number): void {
    const span = this.max - this.min;
    this.#show(this.min + span * (0.5 + shift), span * factor);
  }

  readonly #actions = [
    { name: "Zoom in", sign: "+", keys: ["+", "="], act: () => this.#change(0.5, 0) },
    { name: "Zoom out", sign: "−", keys: ["-"], act: () => this.#change(2, 0) },
    { name: "Earlier", sign: "←", keys: ["ArrowLeft"], act: () => this.#change(1, -0.25) },
    { name: "Later", sign: "→", keys: ["ArrowRight"], act: () => this.#change(1, 0.25) },
    { name: "All", sign: "All", keys: ["0"], act: () => this.#change(Number.POSITIVE_INFINITY, 0) },
  ];

  buttons(): HTMLElement {
    const buttons = this.#actions.map(({ name, sign, act }) =>
      button({ "aria-label": name, title: name }, act, sign),
    );
    return html("span", { class: "controls" }, ...buttons);
  }

  /** Makes a plot follow this axis, and lets dragging and keys on the plot change it. */
  plugin(holder: HTMLElement): uPlot.Plugin {
    holder.tabIndex = 0;
    holder.addEventListener("dblclick", () => this.#change(Number.POSITIVE_INFINITY, 0));
    holder.addEventListener("keydown", (event) => {
      const action = this.#actions.find(({ keys }) => keys.includes(event.key));
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action.act();
    });
    return {
      opts: (_, options) => {
        options.scales = { ...options.scales, x: { time: false, range: () => [this.min, this.max] } };
        options.cursor = { ...options.cursor, drag: { x: true, y: false, setScale: false, dist: 4 } };
      },
      hooks: {
        init: (plot) => this.onChange(() => plot.setScale("x", { min: this.min, max: this.max })),
        setSelect: (plot) => {
          const { left, width } = plot.select;
          if (width < 4) return;
          const [from, to] = [left, left + width].map((position) => plot.posToVal(position, "x"));
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          this.#show((from + to) / 2, to - from);
        },
      },
    };
  }
}
