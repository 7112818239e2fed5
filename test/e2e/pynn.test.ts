import { describe, expect, it } from "vitest";
import { scratchFolder } from "../scratch.ts";
import { vspin } from "../vspin.ts";

const scratch = scratchFolder();
const script = scratch.write("script.py", "print(1)");
const env = { ...process.env, PATH: scratch.folder, VSPIN_PYTHON: "" };

describe("vspin pynn, before Python starts", () => {
  it.for([
    { args: [script], message: /needs Python 3\.10 or later.*Install it/ },
    { args: [], message: /name the Python script/ },
    { args: [scratch.path("absent.py")], message: /absent\.py/ },
    { args: ["--out", scratch.path("no/such/run.vspin"), script], message: /run\.vspin/ },
    { args: ["--weights", script], message: /needs --out/ },
    { args: ["--summary", scratch.path("no/such/run.json"), script], message: /run\.json/ },
    { args: ["--summary", script, script], message: /is an input of this command/ },
    { args: ["--engine", "amr", script], message: /arm/ },
    { args: ["--engine", "arm", "--toolchain", "4", script], message: /--toolchain: .* always 7/ },
    { args: ["--engine", "arm", "--machine", "spinnaker2", script], message: /emulates SpiNNaker 1/ },
    { args: ["--engine", "arm", "--down-chips", "1", script], message: /--down-chips/ },
    { args: ["--engine", "arm", script], message: /needs Python 3\.10 or later/ },
  ])("exits 2 with $message", ({ args, message }) => {
    const { status, stderr } = vspin(["pynn", ...args], { env });
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});
