import type uPlot from "uplot";
import type { SweepPoints } from "../../src/report/types.ts";
import { html } from "../shared/dom.ts";
import { rounded } from "../shared/format.ts";
import { colourOf } from "../shared/palette.ts";
import { line } from "../shared/plot.ts";
import { addChart } from "./chart.ts";
import { chooser } from "./controls.ts";

const MOST_LINES = 16;
const WHOLE_STEPS = Array.from({ length: 48 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));

type Spread = SweepPoints["points"][number]["figures"][number];

interface Choice {
  figure: number;
  across: number;
  /** The parameter that tells lines apart, or -1. */
  lines: number;
}

function pooled(spreads: NonNullable<Spread>[]): Spread {
  if (spreads.length === 0) return null;
  const [total, low, high] = spreads.reduce((a, b) => [
    a[0] + b[0],
    Math.min(a[1], b[1]),
    Math.max(a[2], b[2]),
  ]);
  return [total / spreads.length, low, high];
}

/** By line, then along the x axis. */
function spreadsOf({ parameters, points }: SweepPoints, { figure, across, lines }: Choice): Spread[][] {
  const count = Math.min(parameters[lines]?.values.length ?? 1, MOST_LINES);
  const cells = Array.from({ length: count }, () =>
    parameters[across].values.map((): NonNullable<Spread>[] => []),
  );
  for (const { at, figures } of points) {
    const spread = figures[figure];
    if (spread) cells[at[lines] ?? 0]?.[at[across]].push(spread);
  }
  return cells.map((row) => row.map(pooled));
}

function whiskers(xs: number[], spreads: Spread[][]) {
  return (plot: uPlot) => {
    for (const [i, row] of spreads.entries()) {
      if (!plot.series[i + 1].show) continue;
      plot.ctx.fillStyle = colourOf(i);
      for (const [j, spread] of row.entries()) {
        if (!spread) continue;
        const [, bottom, top] = spread.map((value) => plot.valToPos(value, "y", true));
        plot.ctx.fillRect(plot.valToPos(xs[j], "x", true) - 0.75, top, 1.5, bottom - top);
      }
    }
  };
}

function addPoints(parent: HTMLElement, sweep: SweepPoints, choice: Choice): uPlot {
  const { name, values } = sweep.parameters[choice.across];
  const figure = sweep.figures[choice.figure];
  const split = sweep.parameters[choice.lines];
  const spreads = spreadsOf(sweep, choice);
  const labels = spreads.map((_, i) => (split ? String(split.values[i]) : figure.name));
  const xs = values.map((value, i) => (typeof value === "number" ? value : i));
  const margin = (xs[xs.length - 1] - xs[0]) / 20 || 1;
  const high = spreads.flat().reduce((most, spread) => Math.max(most, spread?.[2] ?? 0), 0);
  const isNamed = typeof values[0] === "string";
  const plot = addChart(parent, {
    name: figure.name,
    x: name,
    y: figure.axis,
    height: 360,
    data: [xs, ...spreads.map((row) => row.map((spread) => spread?.[0] ?? null))],
    series: labels.map((label, i) =>
      line(label, i, { spanGaps: true, points: { show: true, size: 7, fill: colourOf(i) } }),
    ),
    xScale: { range: [xs[0] - margin, xs[xs.length - 1] + margin] },
    yScale: { range: [0, 1.08 * high || 1] },
    xAxis: isNamed
      ? { splits: xs, values: values.map(String) }
      : { space: 90, ...(xs.every(Number.isInteger) && { incrs: WHOLE_STEPS }) },
    paint: [whiskers(xs, spreads)],
    readOut() {
      const at = plot.cursor.idx ?? 0;
      const lines = spreads.flatMap((row, i) => {
        const [mean, low, high] = row[at]?.map(rounded) ?? [];
        return mean ? `${labels[i]}: ${mean} (${low} to ${high})` : [];
      });
      return [`${name}: ${values[at]}`, ...lines];
    },
  });
  const cut = split?.values.length > MOST_LINES ? ` Only the first ${MOST_LINES} lines are drawn.` : "";
  const help = `A dot is the mean over seeds and any other parameters; its bar runs from the lowest run to the highest.${cut}`;
  parent.append(html("p", { class: "muted" }, help));
  return plot;
}

/** Any figure of a sweep against any parameter. */
export function addSweep(parent: HTMLElement, sweep: SweepPoints): void {
  const names = sweep.parameters.map(({ name }) => name);
  const choice: Choice = { figure: sweep.firstFigure, across: 0, lines: names.length > 1 ? 1 : -1 };
  const holder = html("div");
  let plot: uPlot | undefined;
  const change = (made: Partial<Choice>) => {
    Object.assign(choice, made);
    plot?.destroy();
    holder.replaceChildren();
    plot = addPoints(holder, sweep, { ...choice, lines: choice.lines === choice.across ? -1 : choice.lines });
  };
  const figures = sweep.figures.map(({ name }) => name);
  const controls = html(
    "div",
    { class: "controls" },
    chooser("Show", figures, (figure) => change({ figure }), choice.figure),
    chooser("against", names, (across) => change({ across })),
    names.length > 1 &&
      chooser("with a line for each", ["(one line)", ...names], (i) => change({ lines: i - 1 }), 2),
  );
  parent.append(controls, holder);
  change({});
}
