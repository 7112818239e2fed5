import type { PageLayout } from "@vspin/live";
import uPlot from "uplot";
import { channelsOf, GRID } from "../shared/palette.ts";
import { coloursOf, opacityOf, plottedOf, type View } from "./view.ts";

const TALLEST_MARK = 8;

function pixelOf(colour: string, opacity = 1): number {
  const channels = channelsOf(colour).map((channel) => 255 - opacity * (255 - channel));
  return new Uint32Array(Uint8Array.of(...channels, 255).buffer)[0];
}

/** Where each row of the raster is drawn. Each population has a band of the same height, the first on top. */
function rowsOf(layout: PageLayout, view: View, band: number) {
  const [colours, ratio] = [coloursOf(layout), uPlot.pxRatio];
  return plottedOf(layout).flatMap((population, at) => {
    const { rows } = layout.populations[population];
    const pitch = (band - 2 * ratio) / rows;
    const height = Math.round(Math.min(Math.max(0.8 * pitch, ratio), TALLEST_MARK * ratio));
    const pixel = pixelOf(colours[population], opacityOf(population, view));
    return Array.from({ length: rows }, (_, row) => {
      return { pixel, height, top: Math.round(at * band + ratio + (row + 0.5) * pitch - height / 2) };
    });
  });
}

/** Sets pixels directly: tens of thousands of canvas calls would cost more than all the rest of the page. */
export function spikePainter(layout: PageLayout): (plot: uPlot, view: View) => void {
  const bands = plottedOf(layout).length;
  let image = new ImageData(1, 1);
  return ({ ctx, bbox, scales }, view) => {
    const [width, height] = [bbox.width, bbox.height].map((size) => Math.max(1, Math.floor(size)));
    if (image.width !== width || image.height !== height) image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer).fill(pixelOf("#ffffff"));
    for (let band = 1; band <= bands; band++) {
      const below = Math.round((band * height) / bands) * width;
      pixels.fill(pixelOf(GRID), below - width, below);
    }
    const rows = rowsOf(layout, view, height / bands);
    const [fromMs, thickness] = [1000 * (scales.x.min ?? 0), Math.round(1.5 * uPlot.pxRatio)];
    for (const { startMs, spikes } of view.slices) {
      for (let i = 0; i < spikes.length; i += 2) {
        const left = Math.floor(((startMs + spikes[i] - fromMs) / layout.windowMs) * width);
        const right = Math.min(width, left + thickness);
        const row = rows[spikes[i + 1]];
        for (let y = row.top; y < row.top + row.height; y++) {
          for (let x = Math.max(0, left); x < right; x++) pixels[y * width + x] = row.pixel;
        }
      }
    }
    ctx.putImageData(image, bbox.left, bbox.top);
  };
}
