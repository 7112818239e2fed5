import { readdirSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { type Exported, exportJson } from "../exported.ts";
import { runScript } from "../pynn/python.ts";
import { scratchFolder } from "../scratch.ts";
import { vspinJson } from "../vspin.ts";
import { referencePath } from "./reference.ts";

const scratch = scratchFolder();
const cases = readdirSync(referencePath("hardware"))
  .filter((name) => name.endsWith(".json"))
  .map((name, index) => {
    const all = JSON.parse(readFileSync(referencePath("hardware", name), "utf8"));
    const { schema, id, features, origin, expect, notes, run_time_ms, ...network } = all;
    return { id, index, file: scratch.write(name, network) };
  });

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
