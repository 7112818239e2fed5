import { fileURLToPath } from "node:url";
import { beforeAll, describe, it } from "vitest";
import { type Exported, exportJson } from "../exported.ts";
import { onArm } from "../pynn/toolchain.ts";
import { scratchFolder } from "../scratch.ts";
import { ARM_FLAGS, ARM_TIMEOUT_MS, casesToRun } from "./arm-share.ts";
import { hardwareCases, networkOf, verify } from "./hardware-cases.ts";

const AS_SCRIPT = fileURLToPath(new URL("../pynn/as_script.py", import.meta.url));
const scratch = scratchFolder();
const all = hardwareCases();
// Between them: a stored trace, split runs with a reset, and learning.
const ids = casesToRun(
  all.map(({ id }) => id),
  ["ring20-delay1", "dc-split-run-reset", "stdp-delta-pair"],
);

describe.for(all.filter(({ id }) => ids.includes(id)))("$id on the ARM engine", (boardCase) => {
  let saved: Exported;
  let returned: Exported;
  beforeAll(async () => {
    const file = scratch.write(`${boardCase.id}.json`, networkOf(boardCase));
    const out = scratch.path(`${boardCase.id}.vspin`);
    const { stdout } = await onArm(
      [...ARM_FLAGS, "--out", out, "--weights", AS_SCRIPT, file],
      scratch.folder,
    );
    saved = exportJson(out, "--weights");
    [returned] = JSON.parse(stdout.slice(stdout.indexOf("[{")));
  }, ARM_TIMEOUT_MS);

  it("gives the script a real board's results", () => {
    verify(boardCase, { ...returned, timestep_ms: saved.timestep_ms }, boardCase.expect);
  });

  it("saves them in the run file", () => verify(boardCase, saved, boardCase.expect));
});
