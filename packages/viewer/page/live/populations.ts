import type { PageLayout } from "@vspin/live";
import { button, html, svg } from "../shared/dom.ts";
import { dashOf } from "../shared/plot.ts";
import { coloursOf, type Part, plottedOf, setText } from "./view.ts";

/** A rate over a single slice jumps too much to be read. */
const SLICES_AVERAGED = 5;

function lineSample(stroke: string, dash: number[]): SVGElement {
  const sample = svg("path", { d: "M0 4H22", stroke, "stroke-width": 3, "stroke-dasharray": dash.join(" ") });
  return svg("svg", { width: 22, height: 8, "aria-hidden": true }, sample);
}

/** Each population's present rate. It is also the plots' legend: choosing a row makes it stand out. */
export function showPopulations(layout: PageLayout, pick: (population: number | undefined) => void): Part {
  const [plotted, colours] = [plottedOf(layout), coloursOf(layout)];
  const order = [...new Set([...plotted, ...layout.populations.keys()])];
  let picked: number | undefined;
  const rows = order.map((population, at) => {
    const { label, size, rows } = layout.populations[population];
    const bar = html("span", { class: "bar", style: `background: ${colours[population]}` });
    const rate = html("span", { class: "rate" });
    const row = button(
      { class: "population", title: `${label}: ${size.toLocaleString("en-US")} neurons` },
      () => pick(picked === population ? undefined : population),
      rows > 0 ? lineSample(colours[population], dashOf(at)) : html("span"),
      html("span", { class: "label" }, label),
      html("span", {}, rows > 0 && bar),
      rate,
    );
    return { population, row, bar, rate };
  });
  const list = html("div", { class: "list" }, ...rows.map(({ row }) => row));
  const note = html("p", { class: "muted" }, "Choose one to make it stand out.");
  document.body.append(html("section", { id: "populations" }, html("h2", {}, "Populations"), note, list));

  return (view) => {
    picked = view.picked;
    const recent = view.slices.slice(-SLICES_AVERAGED);
    const spanMs = (recent.at(-1)?.endMs ?? 1) - (recent[0]?.startMs ?? 0);
    const ratesHz = rows.map(({ population }) =>
      recent.reduce(
        (hz, slice) => hz + (slice.ratesHz[population] * (slice.endMs - slice.startMs)) / spanMs,
        0,
      ),
    );
    const most = ratesHz.slice(0, plotted.length).reduce((a, b) => Math.max(a, b), 1);
    for (const [at, { population, row, bar, rate }] of rows.entries()) {
      row.ariaPressed = String(population === picked);
      bar.style.transform = `scaleX(${ratesHz[at] / most})`;
      setText(rate, `${ratesHz[at].toFixed(1)} Hz`);
    }
  };
}
