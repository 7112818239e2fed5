import { formatBytes, formatCount, formatNumber, formatSeconds } from "@vspin/base";
import { describe, expect, it, vi } from "vitest";
import { sparkline } from "./plot.ts";
import { createProgressBar } from "./progress.ts";
import { table } from "./table.ts";

describe("terminal text", () => {
  it("aligns a table, and shows control characters as escapes", () => {
    expect(
      table(
        [
          ["a\u001b[2J", "1"],
          ["b", "22"],
        ],
        "lr",
      ),
    ).toEqual(["a\\u001b[2J   1", "b           22"]);
  });

  it("aligns by the columns that a label takes on the screen", () => {
    const labels = ["視床", "e\u0301", "abcde"];
    expect(table(labels.map((label) => [label, "1"]))).toEqual(["視床   1", "e\u0301      1", "abcde  1"]);
  });

  it("formats numbers", () => {
    expect([formatCount(1234567), formatNumber(0.012345), formatNumber(999.9)]).toEqual([
      "1,234,567",
      "0.0123",
      "1,000",
    ]);
    expect([formatBytes(1536), formatSeconds(0.25), formatSeconds(900)]).toEqual([
      "1.5 KiB",
      "250 ms",
      "15 min",
    ]);
  });

  it("plots means, and tells a little from nothing", () => {
    expect(sparkline([0, 0, 0, 0.01, 4, 4, 8, 8], 4)).toBe("·▁▄█");
    expect(sparkline([], 4)).toBe("");
  });
});

describe("the progress bar", () => {
  function shown(isTTY: boolean): string[] {
    const written: string[] = [];
    vi.stubEnv("TERM", "xterm");
    const bar = createProgressBar({ isTTY, columns: 36, write: (text) => written.push(text) });
    vi.unstubAllEnvs();
    bar.update("Running for a long time", 0.5);
    bar.clear();
    return written;
  }

  it("fits one line of a terminal and wipes itself", () => {
    expect(shown(true)).toEqual([`\r\u001b[K${"█".repeat(12)}${"░".repeat(12)} 50%  Runni`, "\r\u001b[K"]);
  });

  it("stays out of a log", () => {
    expect(shown(false)).toEqual([]);
  });
});
