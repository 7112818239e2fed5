import type { PageLayout } from "@vspin/live";
import type uPlot from "uplot";
import { html } from "../shared/dom.ts";
import { axis, fittedPlot, line } from "../shared/plot.ts";
import { spikePainter } from "./spikes.ts";
import { opacityOf, type Part, plottedOf, setText, type View } from "./view.ts";

const LABEL_LETTERS = 12;
const BAND_HEIGHT = 16;
const STILL: Partial<uPlot.Options> = { cursor: { show: false }, padding: [8, 14, 0, 0] };

function shortened(label: string): string {
  const letters = [...label];
  return letters.length > LABEL_LETTERS ? `${letters.slice(0, LABEL_LETTERS - 1).join("")}…` : label;
}

/** In pixels, left of both plots, so that their time axes line up. */
function marginOf(layout: PageLayout): number {
  const letters = plottedOf(layout).map(
    (population) => shortened(layout.populations[population].label).length,
  );
  return Math.max(58, 12 + 8 * Math.max(...letters));
}

function rasterPlot(
  holder: HTMLElement,
  layout: PageLayout,
  range: () => uPlot.Range.MinMax,
  view: () => View,
): uPlot {
  const labels = plottedOf(layout).map((population) => shortened(layout.populations[population].label));
  const drawSpikes = spikePainter(layout);
  const bands = axis(undefined, {
    size: marginOf(layout),
    splits: () => labels.map((_, at) => labels.length - at - 0.5),
    values: () => labels,
    grid: { show: false },
    ticks: { show: false },
  });
  const options: Omit<uPlot.Options, "width"> = {
    ...STILL,
    height: Math.max(300, BAND_HEIGHT * labels.length + 40),
    scales: { x: { range }, y: { range: [0, labels.length] } },
    axes: [axis(undefined, { size: 26 }), bands],
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { draw: [(plot) => drawSpikes(plot, view())] },
  };
  return fittedPlot(holder, options, [[0], [0]]);
}

function ratePlot(holder: HTMLElement, layout: PageLayout, range: () => uPlot.Range.MinMax): uPlot {
  const plotted = plottedOf(layout);
  const options: Omit<uPlot.Options, "width"> = {
    ...STILL,
    height: 210,
    // Round steps keep the axis from moving with every slice.
    scales: { x: { range }, y: { range: (_, __, most) => [0, roundedUp(Math.max(most ?? 0, 1))] } },
    axes: [axis("Model time (s)", { size: 26 }), axis("Rate (Hz)", { size: marginOf(layout) - 18 })],
    series: [{}, ...plotted.map((population, at) => line(layout.populations[population].label, at))],
  };
  return fittedPlot(holder, options, [[], ...plotted.map(() => [])]);
}

function roundedUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 3, 5].find((step) => step * decade >= value) ?? 10);
}

function thinningOf({ populations }: PageLayout, { slices }: View): string {
  const plotted = populations.filter(({ rows }) => rows > 0);
  const [rows, size] = (["rows", "size"] as const).map((field) =>
    plotted.reduce((sum, population) => sum + population[field], 0).toLocaleString("en-US"),
  );
  return [
    rows === size ? "" : `The raster shows ${rows} of ${size} neurons, evenly spread; rates count them all.`,
    slices.some(({ thinned }) => thinned) ? "Its spikes are thinned too." : "",
    plotted.length < populations.length ? "Populations listed without a line are not plotted." : "",
  ].join(" ");
}

/** The rolling raster and the rates, on one time axis. */
export function showActivity(layout: PageLayout): Part {
  const holder = (label: string) => html("div", { class: "plot", role: "img", "aria-label": label });
  const [top, bottom] = [holder("Raster of recent spikes"), holder("Recent rate of each population")];
  const note = html("p", { class: "muted" });
  document.body.append(
    html("section", { id: "activity" }, html("h2", {}, "Spikes and rates"), top, bottom, note),
  );

  let shown: View = { state: "connecting", slices: [], load: [], realTimeFactor: null };
  const range = (): uPlot.Range.MinMax => {
    const endMs = Math.max(shown.slices.at(-1)?.endMs ?? 0, layout.windowMs);
    return [(endMs - layout.windowMs) / 1000, endMs / 1000];
  };
  const plotted = plottedOf(layout);
  const raster = rasterPlot(top, layout, range, () => shown);
  const rates = ratePlot(bottom, layout, range);
  return (view) => {
    shown = view;
    const times = view.slices.map(({ startMs, endMs }) => (startMs + endMs) / 2000);
    for (const [at, population] of plotted.entries())
      rates.series[at + 1].alpha = opacityOf(population, view);
    raster.setData([[range()[1] ?? 0], [0]]);
    rates.setData([
      times,
      ...plotted.map((population) => view.slices.map(({ ratesHz }) => ratesHz[population])),
    ]);
    setText(note, thinningOf(layout, view));
  };
}
