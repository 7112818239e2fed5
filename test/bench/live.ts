import { execFileSync } from "node:child_process";
import type { Browser } from "playwright-core";
import { launchBrowser, openPage } from "../browser.ts";
import { CLOSED_LOOP, PAGE_URL, startRun } from "../live.ts";
import { median, printTable, RUNS } from "./shared/contest.ts";

/** Opens the page in some way, resumes the run, and returns how to leave again. */
type Viewer = (url: string) => Promise<() => Promise<unknown>>;

const resume = (url: string) => fetch(`${url}resume`, { method: "POST" });

/** Costs this computer what a browser on another one would. */
const reader: Viewer = async (url) => {
  const read = (await fetch(`${url}events`)).text();
  await resume(url);
  return () => read;
};

function browserViewer(browser: Browser): Viewer {
  return async (url) => {
    const { page } = await openPage(browser, url);
    await page.getByText("Paused").waitFor();
    await page.waitForTimeout(500);
    await resume(url);
    return () => page.close();
  };
}

async function realTimeFactor(flags: string[], viewer?: Viewer): Promise<number> {
  const live = viewer ? ["--live", "--paused"] : [];
  const run = startRun(["bg-conductance", "--time", "5000", "--seed", "1", "--json", ...flags, ...live]);
  const leave = await viewer?.(await run.said(PAGE_URL));
  const { stdout } = await run.ended;
  await leave?.();
  return JSON.parse(stdout).host.real_time_factor;
}

/** The three take turns, so that a change in the computer's speed hits them alike. */
async function viewCost(browser: Browser, flags: string[]): Promise<void> {
  const viewers = {
    None: undefined,
    "Updates read": reader,
    "Chromium on this computer": browserViewer(browser),
  };
  const factors = Object.values(viewers).map((): number[] => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [at, viewer] of Object.values(viewers).entries())
      factors[at].push(await realTimeFactor(flags, viewer));
  }
  printTable([
    [["View of bg-conductance", ...flags].join(" "), "Real-time factor", "Cost"],
    ...Object.keys(viewers).map((name, at) => [
      name,
      `${median(factors[at]).toFixed(3)} (${Math.min(...factors[at]).toFixed(3)}-${Math.max(...factors[at]).toFixed(3)})`,
      at === 0 ? "" : `${(100 * (median(factors[at]) / median(factors[0]) - 1)).toFixed(1)}%`,
    ]),
  ]);
}

export default async function (): Promise<void> {
  for (const way of ["callbacks", "udp"]) {
    console.log(`Closed loop by ${way}: ${execFileSync(process.execPath, [CLOSED_LOOP, way])}`);
  }
  const browser = await launchBrowser();
  try {
    await viewCost(browser, []);
    await viewCost(browser, ["--threads", "1"]);
  } finally {
    await browser.close();
  }
}
