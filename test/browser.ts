import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

export const LAPTOP = { width: 1280, height: 800 };
export const PHONE = { width: 375, height: 740 };

/** The browser that the variable CHROMIUM names, or else the first on PATH. */
export function launchBrowser(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const executablePath = process.env.CHROMIUM ?? onPath;
  if (!executablePath) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM to its path.");
  const unwanted = ["gpu", "quic", "background-networking", "component-update", "sync", "lcd-text"];
  return chromium.launch({ executablePath, args: unwanted.map((what) => `--disable-${what}`) });
}

/**
 * `problems` gathers console errors, exceptions, dialogs, and requests for anything but the page
 * or, where it has one, its own server.
 */
export async function openPage(
  browser: Browser,
  url: string,
  viewport = LAPTOP,
): Promise<{ page: Page; problems: string[] }> {
  const page = await browser.newPage({ viewport });
  const problems: string[] = [];
  const isOwn = (asked: string) => asked === url || asked.startsWith(`${new URL(url).origin}/`);
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(String(error.stack)));
  page.on("request", (request) => isOwn(request.url()) || problems.push(`asked for ${request.url()}`));
  page.on("dialog", (dialog) => {
    problems.push(`showed a dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.goto(url);
  return { page, problems };
}
