import type uPlot from "uplot";
import type { Timeline } from "../../../src/report/types.ts";
import { line } from "../../shared/plot.ts";
import { FROM_ZERO } from "../chart.ts";
import type { Zoom } from "../zoom.ts";

const BINS_IN_VIEW = 128;
const LINES_AT_FIRST = 8;
const TWIN = { width: 3, dash: [3 * devicePixelRatio, 4 * devicePixelRatio] };

/** The stored bins are joined until few enough are in view, so that the wider the view, the smoother the line. */
export function ratesIn(
  { rates, ticks, timestepMs }: Timeline,
  zoom: Zoom,
): { binMs: number; data: uPlot.AlignedData } {
  const stored = (zoom.max - zoom.min) / timestepMs / rates.binTicks;
  const joined = 2 ** Math.max(0, Math.ceil(Math.log2(stored / BINS_IN_VIEW)));
  const binTicks = joined * rates.binTicks;
  const lengthsMs = Array.from(
    { length: Math.ceil(ticks / binTicks) },
    (_, bin) => Math.min(binTicks, ticks - bin * binTicks) * timestepMs,
  );
  const lines = rates.populations.map(({ spikes, size }) =>
    lengthsMs.map((ms, bin) => {
      const count = spikes.slice(bin * joined, (bin + 1) * joined).reduce((a, b) => a + b, 0);
      return (1000 * count) / size / ms;
    }),
  );
  const binMs = binTicks * timestepMs;
  return { binMs, data: [lengthsMs.map((ms, bin) => bin * binMs + ms / 2), ...lines] };
}

export function ratesChart(timeline: Timeline, zoom: Zoom) {
  const { populations } = timeline.rates;
  const onlySources = populations.every(({ isSource }) => isSource);
  return {
    y: "Rate (Hz)",
    height: 210,
    data: ratesIn(timeline, zoom).data,
    series: populations.map(({ label, colour, isSource, isTwin }, i) =>
      line(label, colour, { show: i < LINES_AT_FIRST && isSource === onlySources, ...(isTwin && TWIN) }),
    ),
    yScale: FROM_ZERO,
  };
}
