import { spawn } from "node:child_process";
import { once } from "node:events";
import fs, { readdirSync, readFileSync } from "node:fs";
import { readRun } from "@vspin/simulator";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { command } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { VSPIN } from "../vspin.ts";
import { MIXED } from "./networks.fixture.ts";

const scratch = scratchFolder();
const net = scratch.write("net.json", MIXED);
const saved = scratch.path("saved.vspin");
const hidden = () => readdirSync(scratch.folder).filter((name) => name.startsWith("."));

/** A real process, with all that it has written to standard error so far. */
function start(...args: string[]) {
  const child = spawn(process.execPath, [VSPIN, ...args]);
  const seen = { stderr: "" };
  child.stderr.on("data", (piece) => {
    seen.stderr += piece;
  });
  return { child, seen, ended: once(child, "close") };
}

beforeAll(() => command("run", net, "--time", "1000", "--out", saved));

describe("faults", () => {
  it("Ctrl-C stops the run and saves it, marked as partial", async () => {
    const out = scratch.path("partial.vspin");
    const { child, seen, ended } = start("run", net, "--time", "1e8", "--out", out, "--verbose");
    child.stdout.resume();
    await vi.waitUntil(
      () =>
        seen.stderr.includes("board loaded") &&
        hidden().some((name) => fs.statSync(scratch.path(name)).size > 1000),
      { timeout: 120_000 },
    );
    child.kill("SIGINT");
    expect(await ended).toEqual([130, null]);
    const { partial, modelMs, recordings } = readRun(out);
    expect(partial).toBe(true);
    expect(recordings[0][2].signals.v.samples).toBe(modelMs);
    expect((await command("export", out)).stderr).toMatch(/stopped early/);
    expect(hidden()).toEqual([]);
  });

  it("a reader that leaves early ends an export quietly", async () => {
    const { child, seen, ended } = start("export", saved, "--format", "csv");
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await ended).toEqual([0, null]);
    expect(seen.stderr).toBe("");
  });

  it.for([scratch.path("absent/run.vspin"), scratch.folder])(
    "an unwritable --out is found before mapping",
    async (out) => {
      const { status, stderr } = await command("run", net, "--out", out, "--verbose");
      expect([status, stderr.startsWith(`error: ${out}: `)]).toEqual([2, true]);
      expect(stderr).not.toContain("mapping stage");
    },
  );

  it("a damaged run file is refused before anything is exported", async () => {
    const bytes = readFileSync(saved);
    bytes[bytes.length >> 1] ^= 1;
    fs.writeFileSync(scratch.path("damaged.vspin"), bytes);
    const outcome = await command("export", scratch.path("damaged.vspin"));
    expect(outcome).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/damaged.vspin: this run file is damaged/),
    });
  });
});
