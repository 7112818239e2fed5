import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { ROOT } from "../vspin.ts";

const scratch = scratchFolder();
const STDP = join(ROOT, "examples", "stdp.yaml");
const QUICK = ["--seed", "1", "--time", "200", "--threads", "1"];
const study = JSON.parse(readFileSync(join(ROOT, "packages/viewer/src/report/samples/study-1.json"), "utf8"));
const read = (name: string) => readFileSync(scratch.path(name), "utf8");

test("a saved run gives the page that --report gave, learned weights included", async () => {
  await command(
    "run",
    STDP,
    ...QUICK,
    "--out",
    scratch.path("a.vspin"),
    "--report",
    scratch.path("direct.html"),
  );
  const { status, stdout, stderr } = await command("report", scratch.path("a.vspin"));
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
  expect(stderr).toContain("a.html");
  expect(read("a.html")).toContain("Weights of learning");
  expect(read("a.html")).toBe(read("direct.html"));
});

test("a run that was saved without weights says how to get them", async () => {
  await command("run", STDP, ...QUICK, "--out", scratch.path("b.vspin"));
  await command("report", scratch.path("b.vspin"));
  expect(read("b.html")).toContain("--out and --weights");
});

test("a run of 0 ms has a board, but no verdict on time or energy", async () => {
  await command("run", STDP, "--time", "0", "--threads", "1", "--report", scratch.path("empty.html"));
  expect(read("empty.html")).toContain("Does it fit?");
  expect(read("empty.html")).not.toContain("Does it hold real time?");
});

test.each([
  ["run", STDP],
  ["map", STDP],
  ["compare", STDP],
  ["sweep", STDP, "--out", scratch.path("table.csv")],
  ["study", "lgn"],
])("%s refuses an unwritable --report before it starts", async (...args) => {
  const { status, stdout, stderr } = await command(...args, "--report", scratch.path("missing/page.html"));
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain("page.html");
});

const copy = scratch.write("copy.yaml", readFileSync(STDP, "utf8"));
const page = scratch.path("never.html");
const ragged = { ...study, figures: [{ ...study.figures[0], x: { label: "x", values: [1] } }] };

test.each([
  ["is also the file of --out", ["run", STDP, "--out", page, "--report", page]],
  ["is an input of this command", ["run", copy, "--report", copy]],
  ["a run with an end", ["run", STDP, "--forever", "--report", page]],
  ["neither a saved run nor a saved study", ["report", STDP, "--out", page]],
  ["newer release", ["report", scratch.write("new.json", { ...study, version: 2 }), "--out", page]],
  ["a value for every x", ["report", scratch.write("ragged.json", ragged), "--out", page]],
])("bad input exits 2 and writes no page: %s", async (message, args) => {
  const { status, stderr } = await command(...args);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
  expect(existsSync(page)).toBe(false);
});
