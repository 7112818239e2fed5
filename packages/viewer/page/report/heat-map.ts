import type uPlot from "uplot";
import type { Plot } from "../../src/report/types.ts";
import { html } from "../shared/dom.ts";
import { precise, rounded } from "../shared/format.ts";
import { RAMP, rampColour } from "../shared/palette.ts";
import { addChart, blank } from "./chart.ts";
import { rampKey } from "./controls.ts";
import { Zoom } from "./zoom.ts";

/** A logarithmic scale spans at most this ratio, so that the noise floor does not take up the colours. */
const WIDEST_RATIO = 1e6;

/** Halfway between neighbours, and as far beyond each end. */
function edgesOf(centres: number[]): number[] {
  if (centres.length === 1) return [centres[0] - 0.5, centres[0] + 0.5];
  const inner = centres.slice(1).map((centre, i) => (centre + centres[i]) / 2);
  return [2 * centres[0] - inner[0], ...inner, 2 * centres[inner.length] - inner[inner.length - 1]];
}

function cellAt(edges: number[], value: number): number {
  return Math.max(
    0,
    edges.slice(0, -1).findLastIndex((edge) => edge <= value),
  );
}

export function addHeatMap(
  parent: HTMLElement,
  { title, x, y, z }: Extract<Plot, { kind: "heatmap" }>,
  height: number,
) {
  const values = z.columns.flat();
  const high = values.reduce((a, b) => Math.max(a, b));
  const least = values.reduce((a, b) => Math.min(a, b));
  const low = z.log ? Math.max(least, high / WIDEST_RATIO) : least;
  const scaled = (value: number) => (z.log ? Math.log(Math.max(value, low)) : value);
  const shareOf = (value: number) => (scaled(value) - scaled(low)) / (scaled(high) - scaled(low)) || 0;
  const [across, up] = [x.values, y.values].map(edgesOf);

  const paint = (plot: uPlot) => {
    const lefts = across.map((edge) => Math.round(plot.valToPos(edge, "x", true)));
    const bottoms = up.map((edge) => Math.round(plot.valToPos(edge, "y", true)));
    for (const [i, column] of z.columns.entries()) {
      // Where several cells share a row of pixels the highest shows, so that no spectral line is lost.
      let peak = Number.NEGATIVE_INFINITY;
      for (const [j, value] of column.entries()) {
        peak = Math.max(peak, value);
        if (bottoms[j + 1] === bottoms[j]) continue;
        plot.ctx.fillStyle = rampColour(1 - shareOf(peak));
        plot.ctx.fillRect(lefts[i], bottoms[j], lefts[i + 1] - lefts[i], bottoms[j + 1] - bottoms[j]);
        peak = Number.NEGATIVE_INFINITY;
      }
    }
  };
  addChart(parent, {
    name: title,
    x: x.label,
    y: y.label,
    height,
    ...blank(across[0], across[x.values.length]),
    yScale: { range: [up[0], up[y.values.length]] },
    zoom: new Zoom(across[0], across[x.values.length], across[1] - across[0]),
    xAxis: { space: 40 },
    paint: [paint],
    readOut(atX, atY) {
      const [i, j] = [cellAt(across, atX), cellAt(up, atY)];
      return [
        `${x.label}: ${precise(x.values[i])}`,
        `${y.label}: ${precise(y.values[j])}`,
        `${z.label}: ${rounded(z.columns[i][j])}`,
      ];
    },
  });
  const lowest = `${least < low ? "≤ " : ""}${rounded(low)}`;
  const key = rampKey(z.log ? `${z.label}, log scale` : z.label, lowest, rounded(high), RAMP.toReversed());
  parent.append(html("div", { class: "keys" }, key));
}
