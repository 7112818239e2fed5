import type { PageLayout } from "@vspin/live";
import uPlot from "uplot";
import { html } from "../shared/dom.ts";
import { ALARM } from "../shared/palette.ts";
import { axis, fittedPlot } from "../shared/plot.ts";
import { coloursOf, opacityOf, type Part, type View } from "./view.ts";

const WIDEST_BAR = 40;

function drawBars(plot: uPlot, layout: PageLayout, order: number[], view: View): void {
  const { ctx, bbox } = plot;
  const colours = coloursOf(layout);
  const pitch = bbox.width / order.length;
  const width = Math.min(Math.max(0.8 * pitch, 1), WIDEST_BAR * uPlot.pxRatio);
  const yOf = (percent: number) => plot.valToPos(percent, "y", true);
  ctx.save();
  for (const [at, core] of order.entries()) {
    const { population } = layout.cores[core];
    const top = yOf(100 * (view.load[core] ?? 0));
    ctx.globalAlpha = opacityOf(population, view);
    ctx.fillStyle = colours[population];
    ctx.fillRect(bbox.left + (at + 0.5) * pitch - width / 2, top, width, yOf(0) - top);
  }
  ctx.globalAlpha = 1;
  ctx.fillStyle = ALARM;
  ctx.fillRect(bbox.left, yOf(100), bbox.width, uPlot.pxRatio);
  ctx.restore();
}

/** One bar per core, chip by chip. */
export function showLoad(layout: PageLayout): Part {
  const { cores, timeScaleFactor } = layout;
  const order = [...cores.keys()].sort(
    (a, b) => cores[a].x - cores[b].x || cores[a].y - cores[b].y || cores[a].p - cores[b].p,
  );
  const chips = order.map((core) => `${cores[core].x},${cores[core].y}`);
  const starts = [...chips.keys()].filter((at) => chips[at] !== chips[at - 1]);

  const holder = html("div", { class: "plot", role: "img", "aria-label": "Load of each core" });
  const about = `Estimated share of its tick that each core of the board needs, at a time scale of ${timeScaleFactor}. Above the line, it falls behind.`;
  document.body.append(
    html(
      "section",
      { id: "load" },
      html("h2", {}, "Board load"),
      holder,
      html("p", { class: "muted" }, about),
    ),
  );

  let shown: View | undefined;
  const ceiling = () => 50 * Math.ceil(2 * (shown?.load ?? []).reduce((a, b) => Math.max(a, b), 1)) + 10;
  const chipAxis = axis("Cores, grouped by chip (x,y)", {
    size: 26,
    splits: ({ width }) => starts.filter((_, at) => at % Math.ceil((60 * starts.length) / width) === 0),
    values: (_, splits) => splits.map((at) => chips[at]),
  });
  const options: Omit<uPlot.Options, "width"> = {
    height: 180,
    cursor: { show: false },
    scales: { x: { range: [0, cores.length] }, y: { range: () => [0, ceiling()] } },
    axes: [chipAxis, axis("Load (%)", { size: 62 })],
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { draw: [(plot) => shown && drawBars(plot, layout, order, shown)] },
  };
  const plot = fittedPlot(holder, options, [[0], [0]]);
  return (view) => {
    shown = view;
    plot.setData([[0], [0]]);
  };
}
