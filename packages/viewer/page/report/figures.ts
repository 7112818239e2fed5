import type uPlot from "uplot";
import type { Figures, Plot } from "../../src/report/types.ts";
import { html } from "../shared/dom.ts";
import { colourOf } from "../shared/palette.ts";
import { line } from "../shared/plot.ts";
import { addChart, FROM_ZERO, STEPS } from "./chart.ts";
import { addHeatMap } from "./heat-map.ts";
import { ZOOM_HELP, Zoom } from "./zoom.ts";

const HEIGHT = 250;
/** Up to this many values, each is marked. */
const MOST_MARKED = 30;

const LOG_AXIS: uPlot.Axis = {
  splits: (_plot, _axis, low, high) => {
    const [first, last] = [Math.ceil(Math.log10(low)), Math.floor(Math.log10(high))];
    const step = Math.ceil((last - first + 1) / 7);
    return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, i) => 10 ** (first + i * step));
  },
  filter: (_, ticks) => ticks,
};

function addLines(parent: HTMLElement, { title, x, y, series, histogram }: Extract<Plot, { kind: "lines" }>) {
  const [first, last] = [x.values[0], x.values[x.values.length - 1]];
  const style = (i: number): uPlot.Series =>
    histogram
      ? { paths: STEPS, fill: i === 0 ? `${colourOf(i)}55` : undefined }
      : { points: { show: x.values.length <= MOST_MARKED, size: 5, fill: colourOf(i) } };
  const drawable = (value: number | null) => (y.log && !(Number(value) > 0) ? null : value);
  const isNeverNegative = series.every(({ values }) => values.every((value) => value >= 0));
  addChart(parent, {
    name: title,
    x: x.label,
    y: y.label,
    height: HEIGHT,
    data: [x.values, ...series.map(({ values }) => values.map(drawable))],
    series: series.map(({ label }, i) => line(label, i, style(i))),
    zoom: last > first ? new Zoom(first, last, (4 * (last - first)) / x.values.length) : undefined,
    yScale: y.log ? { distr: 3 } : isNeverNegative ? FROM_ZERO : undefined,
    yAxis: y.log ? LOG_AXIS : undefined,
  });
}

export function addFigures(parent: HTMLElement, { figures }: Figures): void {
  if (!parent.querySelector(".figures")) parent.append(html("p", { class: "muted" }, ZOOM_HELP));
  const grid = parent.appendChild(html("div", { class: "figures" }));
  const holders = figures.map(({ title }) => html("figure", {}, html("figcaption", {}, title)));
  grid.append(...holders);
  for (const [i, figure] of figures.entries()) {
    if (figure.kind === "heatmap") addHeatMap(holders[i], figure, HEIGHT);
    else addLines(holders[i], figure);
  }
}
