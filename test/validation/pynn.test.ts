import { beforeAll, describe, expect, it } from "vitest";
import { type Exported, exportJson } from "../exported.ts";
import { runScript } from "../pynn/python.ts";
import { scratchFolder } from "../scratch.ts";
import { vspinJson } from "../vspin.ts";
import { hardwareCases, networkOf } from "./hardware-cases.ts";

const scratch = scratchFolder();
const cases = hardwareCases().map((one, index) => ({
  id: one.id,
  index,
  file: scratch.write(`${one.id}.json`, networkOf(one)),
}));

describe("the board cases, written as PyNN calls", () => {
  let fromPython: Exported[];
  beforeAll(() => {
    fromPython = runScript(
      [],
      "as_script.py",
      cases.map(({ file }) => file),
    );
  }, 600_000);

  it.for(cases)("$id gives the same spikes, samples and weights as its network file", ({ file, index }) => {
    vspinJson(["run", file, "--out", `${file}.vspin`, "--weights"]);
    const { segments, projections } = exportJson(`${file}.vspin`, "--weights");
    const recorded = segments.filter((segment) => Object.keys(segment).length > 0);
    expect(fromPython[index]).toEqual({ segments: recorded, projections });
  });
});
