// The report of a run with a million spikes: its size, and how long Chromium takes to open and to zoom it.
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { RunDocument } from "@vspin/simulator";
import type { Browser, Page } from "playwright-core";
import { launchBrowser, openPage } from "../browser.ts";
import { MILLION_SPIKES } from "../million-spikes.ts";
import { vspinJson } from "../vspin.ts";

const REPEATS = 5;

/** The page's own clock, which starts when it is asked for, once the next frame has been painted. */
function afterPaint(page: Page, press?: string): Promise<number> {
  return page.evaluate(async (name) => {
    const start = name ? performance.now() : 0;
    document.querySelector<HTMLElement>(`[aria-label="${name}"]`)?.click();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - start;
  }, press);
}

async function measure(browser: Browser, file: string): Promise<number[]> {
  const { page, problems } = await openPage(browser, pathToFileURL(file).href);
  const times = [await afterPaint(page), await afterPaint(page, "Zoom in")];
  await page.close();
  if (problems.length > 0) throw new Error(problems.join("\n"));
  return times;
}

export default async function (): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "vspin-bench-"));
  const [network, file] = ["network.json", "report.html"].map((name) => join(folder, name));
  const browser = await launchBrowser();
  try {
    writeFileSync(network, JSON.stringify(MILLION_SPIKES));
    const { populations } = vspinJson<RunDocument>(["run", network, "--seed", "1", "--report", file]);
    const spikes = Object.values(populations).reduce((sum, { spikes }) => sum + spikes, 0);
    const runs: number[][] = [];
    while (runs.length < REPEATS) runs.push(await measure(browser, file));
    const [open, zoom] = [0, 1].map((i) => runs.map((times) => Math.round(times[i])).sort((a, b) => a - b));
    const spread = (sorted: number[]) => `${sorted[REPEATS >> 1]} (worst ${sorted[REPEATS - 1]})`;
    console.log(
      `| Spikes | Page (MB) | Open (ms, median of ${REPEATS}) | Zoom (ms) |\n| --- | --- | --- | --- |`,
    );
    console.log(
      `| ${spikes} | ${(statSync(file).size / 1e6).toFixed(2)} | ${spread(open)} | ${spread(zoom)} |`,
    );
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}
