import { execFile } from "node:child_process";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { VSPIN } from "../vspin.ts";

const folder = mkdtempSync(join(tmpdir(), "vspin-native-"));
afterAll(() => rmSync(folder, { recursive: true }));
const LABEL = "*/ $(label) #include";
const NETWORK = {
  timestep_ms: 1,
  populations: [{ label: LABEL, size: 4000, cell_type: "IF_curr_exp", parameters: { i_offset: 0.751 } }],
  projections: [
    {
      pre: LABEL,
      post: LABEL,
      connector: { type: "FixedNumberPreConnector", n: 2 },
      synapse: { weight: 0.01, delay: 8 },
    },
  ],
};
/** Enough updates for the compiler to be started. */
const LONG_MS = 20_000;

const modulesIn = (cache) =>
  readdirSync(join(folder, cache, "vspin", "native")).map((name) =>
    join(folder, cache, "vspin", "native", name),
  );
function script(name, text) {
  writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return join(folder, name);
}

function run(cache, backend, { CC = "cc", ms = LONG_MS, threads = 1 } = {}) {
  const args = [
    "run",
    "net.json",
    "--json",
    ...`--seed 1 --time ${ms} --threads ${threads} --backend ${backend}`.split(" "),
  ];
  const env = { ...process.env, CC, XDG_CACHE_HOME: join(folder, cache) };
  return new Promise((resolve) =>
    execFile(process.execPath, [VSPIN, ...args], { cwd: folder, env }, (error, stdout, stderr) => {
      const { spike_digest, host } = error ? {} : JSON.parse(stdout);
      resolve(
        error ? { status: error.code, stderr } : { digest: spike_digest, backend: host.backend, stderr },
      );
    }),
  );
}

describe("native code", () => {
  let inWasm: object;
  let inNative: object;
  beforeAll(async () => {
    writeFileSync(join(folder, "net.json"), JSON.stringify(NETWORK));
    inWasm = await run("unused", "wasm");
    expect(inWasm.backend).toBe("wasm");
    inNative = { ...inWasm, backend: "native" };
  });

  it("is built in the background, taken up in the middle of the next run, and built again if it is cut short", async () => {
    expect((await run("auto", "auto")).digest).toBe(inWasm.digest);
    await vi.waitFor(() => expect(modulesIn("auto")).toEqual([expect.stringMatching(/\.node$/)]), 60_000);
    expect(await run("auto", "auto")).toEqual(inNative);
    expect(statSync(join(folder, "auto", "vspin", "native")).mode & 0o777).toBe(0o700);
    truncateSync(modulesIn("auto")[0], 5000);
    expect(await run("auto", "native")).toEqual(inNative);
  });

  it("is built by runs and threads at once, from none of the user's text", async () => {
    const CC = script("spy", `{ echo "$@"; cat source.c; } >> "${folder}/seen"; exec cc "$@"`);
    const runs = await Promise.all([1, 2].map((threads) => run("shared", "native", { CC, threads })));
    expect(runs).toEqual([inNative, inNative]);
    expect(modulesIn("shared").filter((path) => !path.endsWith(".node"))).toEqual([]);
    const seen = readFileSync(join(folder, "seen"), "utf8");
    expect([seen.includes("static u32 run"), seen.includes("label")]).toEqual([true, false]);
  });

  it("keeps no run waiting for a compiler that does not finish", async () => {
    const CC = script("stuck", `for try in $(seq 600); do [ -e "${folder}/go" ] && exit 1; sleep 0.1; done`);
    expect(await run("stuck-cache", "auto", { CC })).toEqual(inWasm);
    expect(modulesIn("stuck-cache")).toEqual([expect.stringMatching(/\.work$/)]);
    writeFileSync(join(folder, "go"), "");
    await vi.waitFor(() => expect(modulesIn("stuck-cache")).toEqual([]), 60_000);
  });

  it.each([
    ["no compiler", "none", () => "no-such-cc", /no-such-cc.*not found/],
    [
      "a failing one",
      "failing",
      () => script("fails", "echo 'error: no' >&2; exit 1"),
      /failed \(error: no\)/,
    ],
    ["one that makes nonsense", "nonsense", () => script("babbles", "echo nonsense > module"), /\.node/],
    ["a cache that cannot be made", "net.json", () => "cc", /ENOTDIR/],
    ["a cache that others can write", "open", () => "cc", /other users can reach/],
  ])("is not missed with %s, unless it was asked for", async (_, cache, compiler, reason) => {
    mkdirSync(join(folder, "open", "vspin", "native"), { recursive: true });
    chmodSync(join(folder, "open", "vspin", "native"), 0o777);
    const CC = compiler();
    expect(await run(cache, "auto", { CC })).toEqual(inWasm);
    const { status, stderr } = await run(cache, "native", { CC, ms: 1 });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/--backend native.*cannot be had/s)]);
    expect(stderr.replace(/\s+/g, " ")).toMatch(reason);
  });
});
