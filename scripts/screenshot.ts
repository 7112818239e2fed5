// Makes the README's picture: `npm run screenshot`. It needs Chromium.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser, openPage } from "../test/browser.ts";
import { ROOT, vspinJson } from "../test/vspin.ts";

/** The width at which a README shows it. The page is shrunk to look as it does on a laptop. */
const WIDTH = 880;

const folder = mkdtempSync(join(tmpdir(), "vspin-screenshot-"));
const file = join(folder, "report.html");
const browser = await launchBrowser();
try {
  const network = join(ROOT, "examples", "balanced.ts");
  const flags = "--seed 1 --time 300 --neurons-per-core 6 --down-chips 2,2 --down-links 1,0,0";
  vspinJson(["run", network, ...flags.split(" "), "--report", file]);
  const { page, problems } = await openPage(browser, pathToFileURL(file).href, { width: WIDTH, height: 800 });
  if (problems.length > 0) throw new Error(problems.join("\n"));
  await page.addStyleTag({ content: "html { zoom: 0.75 }" });
  const board = await page.locator("#board").boundingBox();
  if (!board) throw new Error("The report shows no board.");
  const clip = { x: 0, y: 0, width: WIDTH, height: Math.ceil(board.y + board.height) + 8 };
  await page.screenshot({ path: join(ROOT, "docs", "images", "report.png"), fullPage: true, clip });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
