import { fileURLToPath } from "node:url";
import { it } from "vitest";
import { type Exported, exportJson } from "../exported.ts";
import { onArm } from "../pynn/toolchain.ts";
import { scratchFolder } from "../scratch.ts";
import { ARM_TIMEOUT_MS, casesToRun } from "./arm-share.ts";
import { hardwareCases, networkOf, verify } from "./hardware-cases.ts";

const AS_SCRIPT = fileURLToPath(new URL("../pynn/as_script.py", import.meta.url));
const scratch = scratchFolder();
const all = hardwareCases();
// Between them: a stored trace, split runs with a reset, sampling, delay cores and learning.
const share = [
  "ring20-delay17",
  "dc-split-run-reset",
  "dc-cycle-sampled",
  "five-delays",
  "stdp-pair-additive",
];
const chosen = casesToRun(
  all.map(({ id }) => id),
  share,
);

it.for(all.filter(({ id }) => chosen.includes(id)))(
  "$id gives a real board's results on the ARM engine, to the script and in the run file",
  { timeout: ARM_TIMEOUT_MS },
  async (boardCase) => {
    const file = scratch.write(`${boardCase.id}.json`, networkOf(boardCase));
    const out = scratch.path(`${boardCase.id}.vspin`);
    const { stdout } = await onArm(["--out", out, "--weights", AS_SCRIPT, file], scratch.folder);
    const saved = exportJson(out, "--weights");
    verify(boardCase, saved, boardCase.expect);
    const [returned]: Exported[] = JSON.parse(stdout);
    verify(boardCase, { ...returned, timestep_ms: saved.timestep_ms }, boardCase.expect);
  },
);
