import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { launchBrowser, openPage, PHONE } from "../browser.ts";
import { PAGE_URL, startRun } from "../live.ts";
import { scratchFolder } from "../scratch.ts";

const TITLE = '</title><script>alert("title")</script>';
const LABELS = ["</script><img src=x onerror=alert(1)>", "\"q\" & 'r' <b>", "__proto__"];
const network = scratchFolder().write("marked-up.json", {
  title: TITLE,
  timestep_ms: 1,
  populations: LABELS.map((label) => ({
    label,
    size: 20,
    cell_type: "IF_curr_exp",
    parameters: { i_offset: 1 },
  })),
});

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function watch(viewport?: typeof PHONE) {
  const run = startRun([network, "--live", "--paused", "--paced", "--forever", "--json"]);
  onTestFinished(() => run.kill());
  const opened = await openPage(browser, await run.said(PAGE_URL), viewport);
  await opened.page.locator("#state.paused").waitFor();
  return { run, ...opened };
}

const seconds = async (page: Page) => Number.parseFloat(await page.innerText("#time"));
const passes = (page: Page, time: number) =>
  expect.poll(() => seconds(page), { timeout: 60_000 }).toBeGreaterThan(time);

/** The pixels of a section's first plot that have the first population's colour. */
function inked(page: Page, section: string): Promise<number> {
  return page.$eval(`${section} canvas`, (canvas: HTMLCanvasElement) => {
    const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
    return new Uint32Array(Uint8Array.from(pixels).buffer).filter((pixel) => pixel === 0xffb27200).length;
  });
}

it("starts, pauses, resumes and stops a run by keyboard and mouse, and shows labels as text", async () => {
  const { run, page, problems } = await watch();
  expect([await page.innerText("h1"), await page.title()]).toEqual([TITLE, `${TITLE}: live`]);
  expect(await page.locator(".label").allTextContents()).toEqual(LABELS);
  expect([await seconds(page), await inked(page, "#activity")]).toEqual([0, 0]);

  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await passes(page, 0.4);
  await page.getByRole("button", { name: "Pause" }).click();
  await page.locator("#state.paused").waitFor();
  const advance = async () => {
    const before = await seconds(page);
    await page.waitForTimeout(400);
    return (await seconds(page)) - before;
  };
  await expect.poll(advance, { timeout: 20_000 }).toBe(0);
  // These cells fire every 28 or 29 ms, so 8 or 9 times in the 250 ms that the list averages.
  expect(await page.locator(".rate").first().innerText()).toMatch(/^3[26]\.0 Hz$/);
  expect(await page.innerText("#peak")).toMatch(/^[\d.]+%$/);
  expect(await page.innerText("#pace")).toMatch(/^[\d.]+$/);
  expect(await inked(page, "#activity")).toBeGreaterThan(100);
  await page.locator(".population").nth(1).click();
  await expect.poll(() => inked(page, "#activity"), { timeout: 20_000 }).toBe(0);

  const pausedAt = await seconds(page);
  await page.getByRole("button", { name: "Resume" }).click();
  await passes(page, pausedAt);
  await page.getByRole("button", { name: "Stop" }).click();
  await page.locator("#state.ended").waitFor();
  const { status, stdout } = await run.ended;
  expect(status).toBe(0);
  expect(Math.abs((await seconds(page)) - JSON.parse(stdout).model_ms / 1000)).toBeLessThan(0.006);
  expect(await page.locator("img, b").count()).toBe(0);
  expect(problems).toEqual([]);
});

it("fits a phone, and says when the run has died", async () => {
  const { run, page, problems } = await watch(PHONE);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(PHONE.width);
  expect(problems).toEqual([]);
  run.kill();
  await page.getByText("Connection lost").waitFor();
  expect(await page.getByRole("button", { name: "Stop" }).isDisabled()).toBe(true);
});
