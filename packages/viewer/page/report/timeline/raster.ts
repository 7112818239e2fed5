import uPlot from "uplot";
import type { RasterBand, Timeline } from "../../../src/report/types.ts";
import { precise } from "../../shared/format.ts";
import { channelsOf, colourOf, INK } from "../../shared/palette.ts";
import { blank, brief } from "../chart.ts";
import type { Zoom } from "../zoom.ts";

/** In CSS pixels: the strip with a band's name, and what the axis and padding take of the plot's height. */
const NAME_HEIGHT = 18;
const FRAME_HEIGHT = 52;

interface Band extends RasterBand {
  ms: Float64Array;
  /** On the y axis, which counts CSS pixels from the bottom. */
  bottom: number;
  height: number;
}

function layOut({ raster, timestepMs }: Timeline): Band[] {
  const tallest = Math.min(Math.max(340 / raster.length, 26), 220);
  let bottom = 0;
  return raster.toReversed().map((band) => {
    let tick = 0;
    const ms = Float64Array.from(band.gaps, (gap) => {
      tick += gap;
      return tick * timestepMs;
    });
    const height = Math.round(Math.min(tallest, 20 + 6 * band.size));
    bottom += height + NAME_HEIGHT;
    return { ...band, ms, height, bottom: bottom - height - NAME_HEIGHT };
  });
}

/** Pixel by pixel, which is far quicker than a shape for each spike. Crowded spikes are fainter, so that density shows. */
function bandImage(
  { ms, neurons, size, colour }: Band,
  zoom: Zoom,
  width: number,
  height: number,
): ImageData {
  const image = new ImageData(width, height);
  const inView = ms.reduce((count, time) => count + Number(time >= zoom.min && time <= zoom.max), 0);
  const dot = Math.round(uPlot.pxRatio * (inView * 40 < width * height ? 2 : 1));
  const tall = Math.min(height, Math.max(dot, Math.floor((0.8 * height) / size)));
  const opacity = Math.min(1, Math.max(0.02, (0.7 * width * height) / (inView * dot * tall)));
  const pixels = image.data;
  const [red, green, blue] = channelsOf(colourOf(colour));
  for (let i = 0; i < ms.length; i++) {
    if (ms[i] < zoom.min || ms[i] > zoom.max) continue;
    const left = Math.min(Math.floor(((ms[i] - zoom.min) / (zoom.max - zoom.min)) * width), width - dot);
    const top = Math.round((1 - (neurons[i] + 0.5) / size) * (height - tall));
    for (let y = top; y < top + tall; y++) {
      for (let at = 4 * (y * width + left), end = at + 4 * dot; at < end; at += 4) {
        pixels[at] = red;
        pixels[at + 1] = green;
        pixels[at + 2] = blue;
        pixels[at + 3] += (255 - pixels[at + 3]) * opacity;
      }
    }
  }
  return image;
}

function paintBand(plot: uPlot, band: Band, zoom: Zoom): void {
  const { ctx, bbox } = plot;
  const [top, bottom] = [band.bottom + band.height, band.bottom].map((y) =>
    Math.round(plot.valToPos(y, "y", true)),
  );
  const width = Math.round(bbox.width);
  if (width < 2 || bottom <= top) return;
  const layer = new OffscreenCanvas(width, bottom - top);
  layer.getContext("2d")?.putImageData(bandImage(band, zoom, width, bottom - top), 0, 0);
  ctx.fillStyle = `${colourOf(band.colour)}12`;
  ctx.fillRect(bbox.left, top, width, bottom - top);
  ctx.drawImage(layer, Math.round(bbox.left), top);
  ctx.fillStyle = INK;
  ctx.font = `${12 * uPlot.pxRatio}px system-ui, sans-serif`;
  ctx.textAlign = "left";
  ctx.textBaseline = "bottom";
  ctx.fillText(band.label, bbox.left + 2, top - uPlot.pxRatio);
}

/** A band for each population, one above the other. */
export function rasterChart(timeline: Timeline, zoom: Zoom) {
  const bands = layOut(timeline);
  const total = bands.reduce((sum, { height }) => sum + height + NAME_HEIGHT, 0);
  const ticks = bands.flatMap(({ bottom, height, size }) =>
    size === 1
      ? [{ y: bottom + height / 2, neuron: 0 }]
      : [
          { y: bottom + 2, neuron: 0 },
          { y: bottom + height - 2, neuron: size - 1 },
        ],
  );
  return {
    y: "Neuron",
    height: total + FRAME_HEIGHT,
    ...blank(0, timeline.ticks * timeline.timestepMs),
    yScale: { range: [0, total] as [number, number] },
    yAxis: {
      grid: { show: false },
      splits: ticks.map(({ y }) => y),
      values: ticks.map(({ neuron }) => brief(neuron)),
    },
    paint: bands.map((band) => (plot: uPlot) => paintBand(plot, band, zoom)),
    readOut(ms: number, y: number) {
      const band = bands.find(({ bottom, height }) => y >= bottom && y < bottom + height);
      if (!band) return [];
      const neuron = Math.floor(((y - band.bottom) / band.height) * band.size);
      return [
        `${band.label}, neuron ${neuron}`,
        `${precise(Math.round(ms / timeline.timestepMs) * timeline.timestepMs)} ms`,
      ];
    },
  };
}
