import uPlot from "uplot";
import type { Signal, Timeline } from "../../../src/report/types.ts";
import { html } from "../../shared/dom.ts";
import { precise } from "../../shared/format.ts";
import { ALARM, INK } from "../../shared/palette.ts";
import { line } from "../../shared/plot.ts";
import { addChart, type Chart, FROM_ZERO, STEPS } from "../chart.ts";
import { ZOOM_HELP, Zoom } from "../zoom.ts";
import { rasterChart } from "./raster.ts";
import { ratesChart, ratesIn } from "./rates.ts";

const OPEN_SIGNALS = 3;
const MOST_LABELLED_MARKS = 8;

type Content = Omit<Chart, "name" | "x">;

function rule(plot: uPlot, colour: string, from: [number, number], to: [number, number]): void {
  const { ctx } = plot;
  ctx.strokeStyle = ctx.fillStyle = colour;
  ctx.lineWidth = uPlot.pxRatio;
  ctx.font = `${12 * uPlot.pxRatio}px system-ui, sans-serif`;
  ctx.setLineDash([4 * uPlot.pxRatio, 3 * uPlot.pxRatio]);
  ctx.beginPath();
  ctx.moveTo(...from);
  ctx.lineTo(...to);
  ctx.stroke();
}

function paintMarks(marks: Timeline["marks"], zoom: Zoom) {
  return (plot: uPlot) => {
    const { top, height, left, width } = plot.bbox;
    const visible = marks.filter(({ ms }) => ms >= zoom.min && ms <= zoom.max);
    for (const { ms, label } of visible) {
      const x = plot.valToPos(ms, "x", true);
      rule(plot, INK, [x, top], [x, top + height]);
      if (visible.length > MOST_LABELLED_MARKS) continue;
      const text = ` ${label} `;
      const length = plot.ctx.measureText(text).width;
      const start = x + length > left + width ? x - length - 1 : x + 1;
      plot.ctx.clearRect(start, top, length, 14 * uPlot.pxRatio);
      plot.ctx.textAlign = "left";
      plot.ctx.textBaseline = "top";
      plot.ctx.fillText(text, start, top + uPlot.pxRatio);
    }
  };
}

function paintFullLoad(plot: uPlot): void {
  const y = plot.valToPos(100, "y", true);
  rule(plot, ALARM, [plot.bbox.left, y], [plot.bbox.left + plot.bbox.width, y]);
}

function signalChart({ axis, ms, traces }: Signal): Content {
  return {
    y: axis,
    height: 190,
    data: [ms, ...traces.map(({ values }) => values)],
    series: traces.map(({ label, isMean }, i) => line(label, i, isMean ? { stroke: INK } : { width: 1 })),
  };
}

function binnedChart(y: string, binMs: number, values: number[], colour: number): Content {
  const held = [...values, ...values.slice(-1)];
  return {
    y,
    height: 170,
    data: [held.map((_, bin) => bin * binMs), held],
    series: [line(y, colour, { paths: STEPS, width: 1 })],
    yScale: FROM_ZERO,
  };
}

/** Stacked plots on one time axis. Each folds away, and is drawn when it is first opened. */
export function addTimeline(parent: HTMLElement, timeline: Timeline): void {
  const { timestepMs, ticks, raster, load } = timeline;
  const zoom = new Zoom(0, ticks * timestepMs, 10 * timestepMs);
  const span = html("output", { "aria-label": "Visible time" });
  const holder = html("div", {}, html("div", { class: "controls sticky" }, zoom.buttons(), span));
  parent.append(html("p", { class: "muted" }, ZOOM_HELP), holder);

  const panel = (name: string, note: string | Node | undefined, content: Content, open = true) => {
    const summary = html(
      "summary",
      {},
      html("strong", {}, name),
      " ",
      html("span", { class: "muted" }, note),
    );
    const details = holder.appendChild(html("details", { open: open || undefined }, summary));
    const paint = [...(content.paint ?? []), paintMarks(timeline.marks, zoom)];
    const draw = () => addChart(details, { ...content, name, x: "Model time (ms)", zoom, paint });
    if (open) return draw();
    details.addEventListener("toggle", draw, { once: true });
  };

  if (raster.length > 0) panel("Spikes", timeline.rasterNote, rasterChart(timeline, zoom));
  const binNote = html("span");
  const rates = panel("Rates", binNote, ratesChart(timeline, zoom));
  for (const [i, signal] of timeline.signals.entries())
    panel(signal.title, signal.note, signalChart(signal), i < OPEN_SIGNALS);
  const each = `in each ${precise(load.binMs)} ms`;
  panel("Load", `The busiest tick of any core ${each}. Above the dashed line it overruns.`, {
    ...binnedChart("Load (% of a tick)", load.binMs, load.percent, 0),
    yScale: { range: (_, _low, high) => [0, 1.08 * Math.max(high, 100)] },
    paint: [paintFullLoad],
  });
  const lags = load.lagMs.some((lag) => lag > 0);
  const lagNote = lags ? `The furthest that any core is behind ${each}.` : "No core ever falls behind.";
  if (!timeline.isCounted)
    panel("Lag", lagNote, binnedChart("Lag (model ms)", load.binMs, load.lagMs, 5), lags);

  const follow = () => {
    const onGrid = (ms: number) => precise(Math.round(ms / timestepMs) * timestepMs);
    span.value = `${onGrid(zoom.min)} to ${onGrid(zoom.max)} ms`;
    const { binMs, data } = ratesIn(timeline, zoom);
    binNote.textContent = `Of ${timeline.isCounted ? "the recorded spikes" : "all spikes, recorded or not"}, in bins of ${precise(binMs)} ms.`;
    rates?.setData(data);
  };
  zoom.onChange(follow);
  follow();
}
