import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { RunDocument } from "@vspin/simulator";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { LAPTOP, launchBrowser, openPage, PHONE } from "../browser.ts";
import { command, commandJson } from "../in-process.ts";
import { MILLION_SPIKES } from "../million-spikes.ts";
import { scratchFolder } from "../scratch.ts";
import { ROOT } from "../vspin.ts";

const scratch = scratchFolder();
const MARKUP = `</script></title><img src=x onerror=alert(1)><!--"'&amp;`;
const [INPUT, CELLS, LEARNING] = ["__proto__", `cells ${MARKUP}`, `learning ${MARKUP}`];

const network = scratch.write("network.json", {
  title: MARKUP,
  timestep_ms: 1,
  populations: [
    {
      label: INPUT,
      size: 20,
      cell_type: "SpikeSourcePoisson",
      parameters: { rate: 40 },
      placement: { x: 0, y: 0 },
    },
    { label: CELLS, size: 10, cell_type: "IF_curr_exp", placement: { x: 3, y: 0 } },
  ],
  projections: [
    {
      label: LEARNING,
      pre: INPUT,
      post: CELLS,
      connector: { type: "AllToAllConnector" },
      synapse: {
        type: "STDPMechanism",
        weight: 0.5,
        delay: 1.2,
        timing_dependence: { type: "SpikePairRule", A_plus: 0.05, A_minus: 0.05 },
        weight_dependence: { type: "AdditiveWeightDependence", w_min: 0, w_max: 1 },
      },
    },
  ],
  record: [{ population: CELLS, variables: ["spikes", "v"] }],
  steps: [{ op: "run", ms: 600 }, { op: "reset" }, { op: "run", ms: 400 }],
});

let browser: Browser;
let opened: { page: Page; problems: string[] }[] = [];

beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());
afterEach(async () => {
  const pages = opened;
  opened = [];
  for (const { page } of pages) await page.close();
  expect(pages.flatMap(({ problems }) => problems)).toEqual([]);
});

async function open(name: string, viewport = LAPTOP): Promise<Page> {
  opened.push(await openPage(browser, pathToFileURL(scratch.path(name)).href, viewport));
  return opened[opened.length - 1].page;
}

function report<Document>(name: string, ...args: string[]): Promise<Document> {
  return commandJson<Document>(...args, "--json", "--report", scratch.path(name));
}

/** The markup is there to be read, made no element, and pushed nothing off a phone's screen. */
async function expectTextOnly(page: Page, ...places: Locator[]): Promise<void> {
  for (const place of places) expect(await place.textContent()).toContain(MARKUP);
  expect(await page.locator("img").count()).toBe(0);
  await page.setViewportSize(PHONE);
  await expect
    .poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 20_000 })
    .toBe(PHONE.width);
}

function picturesOf(plots: Locator): Promise<string[]> {
  return plots
    .locator("canvas")
    .evaluateAll((all) => all.map((canvas) => (canvas as HTMLCanvasElement).toDataURL()));
}

describe("the report of a run", () => {
  let run: RunDocument;
  beforeAll(async () => {
    const dead = ["--down-chips", "2,2", "--down-cores", "3,0,9", "--down-links", "4,4,0"];
    run = await report("run.html", "run", network, "--seed", "1", "--threads", "1", ...dead);
  });

  test("opens with the verdict and the warnings, and keeps labels as text", async () => {
    const page = await open("run.html");
    const energy = `${run.energy.total_joules?.toPrecision(3)} J in 1 s`;
    expect(await page.locator(".answer").allTextContents()).toEqual([
      "✓\u00a0Yes, on 1 board",
      "✓\u00a0Yes",
      energy,
    ]);
    expect(run.warnings.length).toBeGreaterThan(0);
    for (const { message } of run.warnings)
      expect(await page.locator(".warnings").textContent()).toContain(message);
    expect(await page.title()).toBe(MARKUP);
    await page.getByRole("button", { name: CELLS }).first().click();
    await page.locator("#activity .u-over").nth(1).hover();
    const places = [
      "h1",
      "#board .legend",
      "#board .keys >> nth=0",
      "#activity .tip >> nth=1",
      "#learning",
      "#placement",
    ];
    await expectTextOnly(page, ...places.map((place) => page.locator(place)));
  });

  test("shows the cores and routes of the chip that pointer or keys choose", async () => {
    const page = await open("run.html");
    const panel = page.getByRole("region", { name: "Chosen chip" });
    expect(await page.locator(".chip").count()).toBe(47);
    await page.getByRole("option", { name: "Chip (3, 0)" }).click();
    const [cores, routes] = await panel.locator("tbody").allTextContents();
    const { p } = run.mapping.placements.find(({ population }) => population === CELLS) ?? {};
    expect(cores).toContain(`${p}${CELLS} [0–9]`);
    expect(routes).toMatch(new RegExp(`^[0-9a-f]{16}${p}${INPUT}$`));
    expect(await panel.textContent()).toContain("dead 9");

    await page.keyboard.press("ArrowLeft");
    expect(await panel.textContent()).toMatch(/^Chip \(2, 0\).*None of its cores.*[0-9a-f]{16}E__proto__$/);
    await page.keyboard.press("ArrowUp");
    await page.keyboard.press("ArrowUp");
    expect(await panel.textContent()).toMatch(/^Chip \(2, 3\)/);

    for (let step = 0; step < 3; step++)
      await page.getByRole("button", { name: "Enlarge the board" }).click();
    const [frame, halo] = await Promise.all(
      [".picture", ".halo"].map((part) => page.locator(part).boundingBox()),
    );
    expect(halo?.width).toBeGreaterThan(200);
    expect(Math.abs(Number(halo?.y) - Number(frame?.y))).toBeLessThan(Number(frame?.height) / 2);
  });

  test("draws a population's multicast tree, and recolours the cores", async () => {
    const page = await open("run.html");
    await page
      .getByRole("group", { name: "Populations" })
      .getByRole("button", { name: INPUT })
      .press("Enter");
    expect(await page.locator("#board").textContent()).toContain("links used: 3chips that receive: 1");
    const pictures = new Set<string>();
    for (const label of ["Population", "Worst load", "DTCM", "SDRAM"]) {
      await page.getByLabel("Colour cores by").selectOption({ label });
      pictures.add(await page.locator(".picture").innerHTML());
    }
    expect(pictures.size).toBe(4);
  });

  test("zooms every plot together, by dragging, keys and buttons", async () => {
    const page = await open("run.html");
    const [plots, span] = [page.locator("#activity .plot"), page.getByLabel("Visible time")];
    const whole = await picturesOf(plots);
    expect(whole).toHaveLength(4);
    await plots.first().press("+");
    expect(await span.textContent()).toBe("250 to 750 ms");
    for (const picture of await picturesOf(plots)) expect(whole).not.toContain(picture);
    await page.getByRole("button", { name: "Later" }).click();
    expect(await span.textContent()).toBe("375 to 875 ms");
    await plots.first().dblclick();
    expect(await span.textContent()).toBe("0 to 1,000 ms");

    const area = plots.first().locator(".u-over");
    const { width = 0 } = (await area.boundingBox()) ?? {};
    const at = (share: number) => ({ x: share * width, y: 40 });
    await area.dragTo(area, { sourcePosition: at(0.2), targetPosition: at(0.3) });
    const [from, to] = String(await span.textContent()).match(/\d+/g) ?? [];
    expect(Math.abs(Number(from) - 200) + Math.abs(Number(to) - 300)).toBeLessThan(5);

    await page.locator("summary", { hasText: "Lag" }).press("Enter");
    await plots.nth(4).waitFor();
  });
});

test("the report of a mapping says that its loads are expected ones", async () => {
  await report("map.html", "map", network, "--boards", "3");
  const page = await open("map.html");
  expect(await page.locator(".chip").count()).toBe(144);
  expect(await page.locator("#board").textContent()).toContain("expected traffic");
  await expectTextOnly(page, page.locator("#placement"));
});

test("the report of a comparison names the first difference", async () => {
  type Compared = { first_difference: { time_ms: number } };
  const { first_difference } = await report<Compared>(
    "compare.html",
    "compare",
    network,
    "--seed",
    "1",
    "--threads",
    "1",
  );
  const page = await open("compare.html");
  expect(await page.locator(".answer").first().textContent()).toContain(
    `Until ${first_difference.time_ms} ms`,
  );
  await expectTextOnly(page, page.locator(".verdicts"), page.locator("#rates"), page.locator("#activity"));
});

test("the report of a sweep plots any figure against any parameter", async () => {
  const vary = ["--vary", `populations.${INPUT}.parameters.rate=20,60`, "--vary", "timestep_ms=1,0.5"];
  const flags = ["--time", "100", "--threads", "1", "--out", scratch.path("sweep.csv")];
  await report("sweep.html", "sweep", network, ...vary, ...flags);
  const page = await open("sweep.html");
  expect(await page.locator("#runs tbody tr").count()).toBe(4);
  await page.getByLabel("Show", { exact: true }).selectOption("total_joules");
  await page.getByLabel("against", { exact: true }).selectOption("timestep_ms");
  expect(await page.locator(".plot").getAttribute("aria-label")).toBe(
    "total_joules: Energy (J) against timestep_ms",
  );
  await expectTextOnly(page, page.locator("#runs"));
});

test("the report of a saved study draws each kind of figure with its checks", async () => {
  const sample = join(ROOT, "packages", "viewer", "src", "report", "samples", "study-1.json");
  expect((await command("report", sample, "--out", scratch.path("study.html"))).status).toBe(0);
  const page = await open("study.html");
  expect(await page.locator(".answer").first().textContent()).toContain("No: 1 of 2 judged claims failed");
  expect(await page.locator("#experiments canvas").count()).toBe(2);
  await page.locator(".u-over").last().hover();
  expect(await page.locator(".tip").last().textContent()).toBe("Input (Hz): 20\nResponse (Hz): 2\nPower: 50");
  await expectTextOnly(page, page.locator(".checks").first(), page.locator("figcaption").first());
});

test("a million spikes make a page under 5 MB, which says that it was thinned", async () => {
  const file = scratch.write("million.json", MILLION_SPIKES);
  const { populations } = await report<RunDocument>(
    "million.html",
    "run",
    file,
    "--seed",
    "1",
    "--threads",
    "1",
  );
  const spikes = populations.noise.spikes + populations.cells.spikes;
  expect(spikes).toBeGreaterThan(1e6);
  expect(statSync(scratch.path("million.html")).size).toBeLessThan(5e6);
  const page = await open("million.html");
  const note = new RegExp(
    `Thinned for drawing: [\\d,]+ of ${spikes.toLocaleString("en-US")} recorded spikes`,
  );
  expect(await page.locator("#activity").textContent()).toMatch(note);
});
