import { resolve } from "node:path";
import { InputError, openSafely, writeFileSafely } from "@vspin/base";
import type * as Viewer from "@vspin/viewer";
import { plain } from "../terminal/text.ts";
import { textFlag } from "./flag-types.ts";
import { checkDistinct } from "./paths.ts";

export const reportFlag = {
  report: textFlag("report", "Also write a self-contained HTML page to this file"),
};

export type SaveReport = (make: (viewer: typeof Viewer) => Viewer.Report) => Promise<void>;

/** Finds out at once, before any slow work, whether the page can be written. */
export function openReport(flag: string, path: string, inputs: (string | undefined)[]): SaveReport {
  checkDistinct(flag, path, inputs);
  openSafely(path).discard();
  return async (make) => {
    const viewer = await import("@vspin/viewer");
    writeFileSafely(path, viewer.reportHtml(make(viewer)));
    process.stderr.write(`Saved the report in ${plain(path)}.\n`);
  };
}

interface Files {
  report?: string;
  out?: string;
  network?: string;
  machine?: string;
  config?: string[];
}

/** What saves the page of a command's `--report`; nothing where that flag is absent. */
export function reportOf(args: Files, moreInputs: (string | undefined)[] = []): SaveReport | undefined {
  const { report, out, network, machine, config = [] } = args;
  if (report === undefined) return undefined;
  if (out !== undefined && resolve(out) === resolve(report))
    throw new InputError("--report", `${report} is also the file of --out. Choose another name.`);
  return openReport("--report", report, [out, network, machine, ...config, ...moreInputs]);
}
