import uPlot from "uplot";
import { precise } from "./format.ts";
import { colourOf, GRID, MUTED, roundOf } from "./palette.ts";

const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3]];

const AXIS_FONT = "12px system-ui, sans-serif";

/** The label names the unit. */
export function axis(label: string | undefined, more: uPlot.Axis = {}): uPlot.Axis {
  return {
    label,
    stroke: MUTED,
    font: AXIS_FONT,
    labelFont: AXIS_FONT,
    labelSize: 18,
    grid: { stroke: GRID, width: 1 },
    ticks: { stroke: GRID, width: 1, size: 4 },
    values: (_, ticks) => ticks.map((tick) => (tick === null ? "" : precise(tick))),
    ...more,
  };
}

export function dashOf(index: number): number[] {
  return DASHES[roundOf(index) % DASHES.length];
}

/** The line of the `index`-th of several things. */
export function line(label: string, index: number, more: uPlot.Series = {}): uPlot.Series {
  const dash = dashOf(index).map((length) => length * uPlot.pxRatio);
  return { label, stroke: colourOf(index), width: 1.5, dash, points: { show: false }, ...more };
}

/** A plot that keeps the width of `holder`, which must be in the document. */
export function fittedPlot(
  holder: HTMLElement,
  options: Omit<uPlot.Options, "width">,
  data: uPlot.AlignedData,
): uPlot {
  const scales = { ...options.scales, x: { time: false, ...options.scales?.x } };
  const width = holder.clientWidth;
  const plot = new uPlot({ legend: { show: false }, ...options, scales, width }, data, holder);
  const observer = new ResizeObserver(() => {
    const width = holder.clientWidth;
    if (width > 0 && width !== plot.width) plot.setSize({ width, height: plot.height });
  });
  observer.observe(holder);
  plot.hooks.destroy = [...(plot.hooks.destroy ?? []), () => observer.disconnect()];
  return plot;
}
