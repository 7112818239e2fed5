import uPlot from "uplot";
import { button, html, svg } from "../shared/dom.ts";
import { precise, rounded } from "../shared/format.ts";
import { axis, fittedPlot } from "../shared/plot.ts";
import type { Zoom } from "./zoom.ts";

/** The same in every plot, so that stacked plots line up. */
const Y_AXIS_WIDTH = 52;
const MOST_READ_OUT = 10;

export interface Chart {
  /** For readers who cannot see it. */
  name: string;
  x: string;
  y: string;
  height: number;
  data: uPlot.AlignedData;
  series: uPlot.Series[];
  zoom?: Zoom;
  xScale?: uPlot.Scale;
  yScale?: uPlot.Scale;
  xAxis?: uPlot.Axis;
  yAxis?: uPlot.Axis;
  /** Paints over the grid and the lines, clipped to the plotting area. */
  paint?: ((plot: uPlot) => void)[];
  /** What to say of the point under the pointer; by default, the nearest value of each line. */
  readOut?: (x: number, y: number) => string[];
}

export const FROM_ZERO: uPlot.Scale = { range: (_, _low, high) => [0, 1.08 * high || 1] };

/** Each value holds from its x until the next. */
export const STEPS = uPlot.paths.stepped?.({ align: 1 });

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });

/** Short enough for the y axis. */
export function brief(tick: number): string {
  return Math.abs(tick) >= 10_000 ? compact.format(tick) : precise(tick);
}

function nearestValues(plot: uPlot, label: string): string[] {
  const at = plot.cursor.idx ?? 0;
  const lines = plot.series.flatMap(({ label, show }, i) => {
    const value = plot.data[i][at];
    return i > 0 && show && typeof value === "number" ? `${label}: ${rounded(value)}` : [];
  });
  return [`${label}: ${precise(plot.data[0][at])}`, ...lines.slice(0, MOST_READ_OUT)];
}

function tooltip({ readOut, x }: Chart): uPlot.Plugin {
  const tip = html("div", { class: "tip", hidden: true });
  const setCursor = (plot: uPlot) => {
    const { left = -1, top = -1 } = plot.cursor;
    const lines =
      left < 0
        ? []
        : (readOut?.(plot.posToVal(left, "x"), plot.posToVal(top, "y")) ?? nearestValues(plot, x));
    tip.hidden = lines.length === 0;
    tip.textContent = lines.join("\n");
    const [isRight, isLow] = [left > plot.over.clientWidth / 2, top > plot.over.clientHeight / 2];
    tip.style.inset = `${top}px auto auto ${left}px`;
    tip.style.translate = `${isRight ? "calc(-100% - 12px)" : "12px"} ${isLow ? "-100%" : "0"}`;
  };
  return { hooks: { init: (plot) => plot.over.append(tip), setCursor } };
}

function swatch({ stroke, dash = [] }: uPlot.Series): SVGElement {
  const pattern = dash.map((length) => length / uPlot.pxRatio).join(" ") || undefined;
  const stroked = svg("path", {
    d: "M0 5h18",
    stroke: String(stroke),
    "stroke-width": 3,
    "stroke-dasharray": pattern,
  });
  return svg("svg", { width: 18, height: 10, "aria-hidden": true }, stroked);
}

/** A button for each line, which hides and shows it. */
function legend(plot: uPlot, series: uPlot.Series[]): HTMLElement {
  const toggles = series.map((line, i) => {
    const toggle = () => {
      plot.setSeries(i + 1, { show: !plot.series[i + 1].show });
      element.ariaPressed = String(plot.series[i + 1].show);
    };
    const element = button({ "aria-pressed": line.show !== false }, toggle, swatch(line), String(line.label));
    return element;
  });
  return html("div", { class: "legend toggles" }, ...toggles);
}

function clipped(paint: (plot: uPlot) => void) {
  return (plot: uPlot) => {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    ctx.setLineDash([]);
    paint(plot);
    ctx.restore();
  };
}

/** Adds a plot to `parent`, with a legend if it has several lines. */
export function addChart(parent: HTMLElement, chart: Chart): uPlot {
  const { name, series, zoom } = chart;
  const label = `${name}: ${chart.y} against ${chart.x}`;
  const holder = parent.appendChild(html("div", { class: "plot", role: "img", "aria-label": label }));
  const options: Omit<uPlot.Options, "width"> = {
    height: chart.height,
    padding: [8, 22, 0, 0],
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    scales: { x: chart.xScale ?? {}, y: chart.yScale ?? {} },
    axes: [
      axis(chart.x, { size: 26, space: 64, ...chart.xAxis }),
      axis(chart.y, {
        size: Y_AXIS_WIDTH,
        space: 24,
        values: (_, ticks) => ticks.map(brief),
        ...chart.yAxis,
      }),
    ],
    series: [{}, ...series.map((line) => ({ ...line }))],
    hooks: { draw: chart.paint?.map(clipped) ?? [] },
    plugins: [tooltip(chart), ...(zoom ? [zoom.plugin(holder)] : [])],
  };
  const plot = fittedPlot(holder, options, chart.data);
  if (series.length > 1) parent.append(legend(plot, series));
  return plot;
}

/** For a plot that is all painted: data that only spans its x axis. */
export function blank(from: number, to: number): Pick<Chart, "data" | "series"> {
  return {
    data: [
      [from, to],
      [null, null],
    ],
    series: [{}],
  };
}
