import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { RunDocument } from "@vspin/simulator";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { exportJson } from "../exported.ts";
import { startDecoys } from "../pynn/decoys.ts";
import { onArm, startPynn, toolchainEnvironment, toolchainPython } from "../pynn/toolchain.ts";
import { scratchFolder } from "../scratch.ts";
import { ROOT, vspin } from "../vspin.ts";

const PATIENT = { timeout: 120_000, interval: 50 };
const scratch = scratchFolder();
beforeAll(() => void toolchainPython(), 600_000);

/** A folder that holds these files. */
function folder(name: string, files: Record<string, string> = {}): string {
  const path = scratch.path(name);
  mkdirSync(path);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(path, file), text);
  return path;
}

const documentIn = (...path: string[]): RunDocument => JSON.parse(readFileSync(join(...path), "utf8"));

// The small board, where the machine does not matter, since it loads sooner.
const SMALL = ["--machine", "spinn3", "--threads", "1"];
const START = "import pyNN.spiNNaker as sim\nsim.setup(1.0)\n";
const CELL =
  'cell = sim.Population(1, sim.IF_curr_exp(i_offset=1), label="cell")\ncell.record(["spikes", "v"])\n';

describe("the user's own machines", () => {
  it("are what the toolchain contacts without vspin, so the decoys work", async () => {
    const decoys = await startDecoys();
    onTestFinished(decoys.close);
    const cwd = folder("control", {
      ".spynnaker.cfg": `[Machine]\nversion = 5\nmachineName = ${decoys.address}\n`,
      "script.py": `${START}sim.get_machine()`,
    });
    const python = spawn(toolchainPython(), ["script.py"], {
      cwd,
      env: toolchainEnvironment(cwd),
      stdio: "ignore",
    });
    const closed = once(python, "close");
    await vi
      .waitFor(() => expect(decoys.contacts).toContain("udp 17893"), PATIENT)
      .finally(() => python.kill("SIGKILL"));
    await closed;
  });

  it("are never contacted, whichever file or call names them, by the script or a process that it starts", async () => {
    const decoys = await startDecoys();
    onTestFinished(decoys.close);
    const { address, port } = decoys;
    const board = `machineName = ${address}\nbmp_names = ${address}\nauto_detect_bmp = True\nreset_machine_on_startup = True\nturn_off_machine = True\n`;
    const spalloc = `spalloc_server = ${address}\nspalloc_port = ${port}\nspalloc_user = me\n`;
    const specification = scratch.write("specification.cfg", `[Machine]\n${board}`);
    const given = scratch.write(
      "given.cfg",
      `[Machine]\nspalloc_server = http://${address}:${port}/spalloc/\n`,
    );
    const home = folder("home", {
      ".spynnaker.cfg": `[Machine]\nmachine_spec_file = ${specification}\n${spalloc}`,
    });
    const cwd = folder("cwd", {
      "spynnaker.cfg": `[Machine]\nremote_spinnaker_url = http://${address}:${port}\n[Java]\nuse_java = True\n`,
    });
    const beside = folder("beside", {
      "spynnaker.cfg": `[Machine]\nversion = 3\nvirtual_board = True\ndown_chips = 1,1\n${board}`,
      "child.py": `${START}print(sim.get_machine().n_chips)\nsim.end()`,
      "script.py": `${START}import subprocess, sys
from spinn_utilities.config_holder import set_config
child = subprocess.Popen([sys.executable, __file__.replace("script.py", "child.py")])
set_config("Machine", "machine_name", "${address}")
set_config("Machine", "bmp_names", "${address}")
${CELL}sim.run(30)
child.wait()
print(cell.get_spike_counts()[0])
sim.end()`,
    });
    const { stdout } = await onArm(["--config", given, join(beside, "script.py")], cwd, home);
    expect(stdout.split(/\s+/).filter(Boolean)).toEqual(["3", "1"]);
    expect(decoys.contacts).toEqual([]);
  });
});

describe("vspin pynn --engine arm", () => {
  it("takes the machine's flags, sums up, saves a run that exports and reports, and leaves only the toolchain's folder", async () => {
    const script = `import sys
${START}source = sim.Population(40, sim.SpikeSourceArray([5, 50]), label="source")
cells = sim.Population(40, sim.IF_curr_exp(), label="cells")
sim.Projection(source, cells, sim.OneToOneConnector(), sim.StaticSynapse(8, 1), label="drive")
cells.record("spikes")
cells[3:5].record("v", sampling_interval=2)
sim.run(40)
early = cells.get_data(clear=True).segments[0]
sim.run(40)
late = cells.get_data().segments[0]
sim.reset()
sim.run(20)
print([float(v) for part in (early, late) for v in part.analogsignals[0].magnitude[:, 1]])
sys.exit(7)`;
    const [cwd, home] = [folder("flags", { "script.py": script }), folder("empty home")];
    const flags = [
      ...SMALL,
      "--down-chips",
      "1,0",
      "--down-cores",
      "0,0,5",
      "--time-scale",
      "2",
      "--neurons-per-core",
      "16",
    ];
    const files = ["--out", "run.vspin", "--weights", "--summary", "run.json"];
    const { status, stdout, stderr } = await startPynn(
      ["--engine", "arm", ...flags, ...files, "script.py"],
      cwd,
      home,
    ).outcome;
    expect(status, stderr).toBe(7);
    expect(stderr).toMatch(/40 neurons on 6 cores of 1 chip, 100 ms of model time.*sPyNNaker 7\.4\.1/);
    expect(stderr).toMatch(/The board holds time scale 2: .*\(counted\)\.\nIt draws /);
    expect(readdirSync(cwd).sort()).toEqual(["reports", "run.json", "run.vspin", "script.py"]);
    expect(readdirSync(home)).toEqual([]);

    const { engine, mapping, populations, synaptic_events, energy } = documentIn(cwd, "run.json");
    expect([engine, mapping.machine.chips, mapping.synapses, synaptic_events]).toEqual(["arm", 3, 40, 120]);
    expect(populations.source).toMatchObject({ spikes: 120, spikes_from: "packets" });
    expect(energy.board_seconds).toBeCloseTo(0.2);
    const { segments, projections } = exportJson(join(cwd, "run.vspin"), "--weights");
    expect(segments[0].cells.v.values[4]).toEqual(JSON.parse(stdout));
    expect(segments.map(({ cells }) => cells.spikes[39].length)).toEqual([2, 1]);
    expect(projections.drive[39]).toEqual([39, 39, 8, 1]);
    expect(vspin(["report", "run.vspin"], { cwd }).status).toBe(0);
  });

  it("exchanges spikes with the toolchain's own live client", async () => {
    const { stdout } = await onArm(
      [...SMALL, join(ROOT, "examples", "pynn", "live_echo.py")],
      folder("live"),
    );
    expect(stdout.match(/^echo \d fired$/gm)).toEqual([3, 1, 4].map((neuron) => `echo ${neuron} fired`));
  });

  it.for([
    { victim: "vspin", signal: "SIGINT", status: 130 },
    { victim: "vspin", signal: "SIGKILL", status: null },
    { victim: "python", signal: "SIGKILL", status: 137 },
    { victim: "board", signal: "SIGKILL", status: 1 },
  ] as const)("leaves no process behind when $victim gets $signal", async ({ victim, signal, status }) => {
    const script = `${START}${CELL}sim.run(30)
import json, os, vspin_arm.link
print(json.dumps({"python": os.getpid(), "board": vspin_arm.link.link()._process.pid}), flush=True)
sim.run(1e6)`;
    const cwd = folder(`${victim}-${signal}`, { "script.py": script });
    const { child, printed, outcome } = startPynn(
      ["--engine", "arm", ...SMALL, "--out", "run.vspin", "script.py"],
      cwd,
    );
    onTestFinished(() => void child.kill("SIGKILL"));
    await vi.waitFor(() => expect(printed.stderr.match(/Application started/g)).toHaveLength(2), PATIENT);
    process.kill({ vspin: child.pid, ...JSON.parse(printed.stdout) }[victim], signal);
    expect((await outcome).status).toBe(status);
    if (signal === "SIGINT")
      expect(exportJson(join(cwd, "run.vspin")).segments[0].cell.spikes).toEqual({ 0: [27] });
  });
});

describe("vspin pynn --engine both", () => {
  async function onBoth(name: string, script: string) {
    const cwd = folder(name, { "script.py": script });
    return {
      cwd,
      ...(await startPynn(["--engine", "both", ...SMALL, "--summary", "run.json", "script.py"], cwd).outcome),
    };
  }

  it("finds no difference where there is none, the script's own random draws included", async () => {
    const source =
      "sim.Population(3, sim.SpikeSourceArray(sorted(numpy.random.permutation(30)[:5].tolist())))";
    const script = `import numpy\n${START}${source}.record("spikes")\n${CELL}sim.run(30)\nsim.end()`;
    const { status, stderr, cwd } = await onBoth("same", script);
    expect([status, stderr.trim().split("\n").at(-1)]).toEqual([
      0,
      "The engines agree, bit for bit: 16 spikes, 30 samples.",
    ]);
    const [arm, fast] = ["run.json", "run-fast.json"].map((name) => documentIn(cwd, name));
    expect([arm.engine, fast.engine, arm.spike_digest]).toEqual(["arm", "fast", fast.spike_digest]);
  });

  it("names the first difference, and exits 1", async () => {
    const change =
      'sim.run(10)\ncell.set(i_offset=1 if sim.name() == "vspin" else 2)\nsim.run(20)\nsim.end()';
    const { status, stderr } = await onBoth("different", `${START}${CELL}${change}`);
    expect(stderr).toMatch(
      /The engines differ: at 11 ms, "cell"\[0\]\.v is -5\d\.\d+ on the fast engine and -5\d\.\d+ on the ARM/,
    );
    expect(status).toBe(1);
  });
});
