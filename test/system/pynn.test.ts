import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { exportJson } from "../exported.ts";
import { pynnPython } from "../pynn/python.ts";
import { pythonWith } from "../python.ts";
import { scratchFolder } from "../scratch.ts";
import { ROOT, VSPIN, vspin } from "../vspin.ts";

const PACKAGE = join(ROOT, "packages", "pynn");
const scratch = scratchFolder();
let installed: string;
let env: NodeJS.ProcessEnv;

/** Runs the Python that has the back end installed, and fails with its output unless it succeeds. */
function python(args: string[], cwd = scratch.folder, more: NodeJS.ProcessEnv = {}): string {
  const { status, stdout, stderr } = spawnSync(installed, args, {
    cwd,
    encoding: "utf8",
    env: { ...env, ...more },
  });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** A folder that holds something by the name of the real toolchain. */
function realToolchain(): string {
  mkdirSync(scratch.path("real"), { recursive: true });
  scratch.write(join("real", "spynnaker.py"), "REAL = True");
  return scratch.path("real");
}

beforeAll(() => {
  installed = pynnPython();
  env = { ...process.env, VSPIN_PYTHON: installed };
  python(["-m", "pip", "install", "--quiet", "--force-reinstall", "--no-deps", PACKAGE]);
}, 600_000);

describe("the Python source", () => {
  it("passes ruff, everywhere in the repository", () => {
    const settings = ["--config", join(PACKAGE, "pyproject.toml"), "--no-cache"];
    python(["-m", "ruff", "check", ...settings], ROOT);
    python(["-m", "ruff", "format", "--diff", "--exclude", "*.md", ...settings], ROOT);
  });

  it("passes mypy", () => {
    python(["-m", "mypy"], PACKAGE);
  });

  it("passes pytest, as installed by pip", () => {
    python(["-m", "pytest", "-q"], PACKAGE);
  });
});

describe("installed by pip", () => {
  it("answers to sPyNNaker's module names", () => {
    const lines = [
      "import pyNN.spiNNaker as a, spynnaker8 as b, spynnaker.pyNN as c, spynnaker.pyNN.external_devices",
      "from spynnaker.pyNN.utilities import neo_convertor",
      "from spynnaker.pyNN.utilities.utility_calls import get_n_bits",
      "from spynnaker.pyNN.models.utility_models.spike_injector import SpikeInjector",
      "from pacman.model.partitioner_splitters import SplitterFixedLegacy",
      "print(a.setup is b.setup is c.setup, a.name(), get_n_bits(17))",
    ];
    expect(python(["-c", lines.join("\n")]).trim()).toBe("True vspin 5");
  });

  it("leaves a real sPyNNaker alone, even at the end of the path", () => {
    const code = "import sys; sys.path.append(sys.argv[1]); import spynnaker; print(spynnaker.REAL)";
    expect(python(["-c", code, realToolchain()]).trim()).toBe("True");
  });
});

describe("vspin pynn", () => {
  const start = "import sys, pyNN.spiNNaker as sim\nsim.setup(1.0)\n";
  const firing = `${start}sim.Population(1, sim.IF_curr_exp(i_offset=1), label="cell").record("spikes")\n`;

  it("passes arguments, output and status through, saves the run, and comes before a real sPyNNaker", () => {
    const script = scratch.write(
      "exit.py",
      `${firing}sim.run(30)\nsim.end()\nprint(sys.argv[1:])\nsys.exit(7)`,
    );
    const out = scratch.path("exit.vspin");
    const { status, stdout, stderr } = vspin(
      ["pynn", "--seed", "42", "--out", out, script, "--seed", "a b"],
      {
        env: { ...env, PYTHONPATH: realToolchain() },
      },
    );
    expect([status, stdout.trim()]).toEqual([7, "['--seed', 'a b']"]);
    expect(stderr).toMatch(/seed 42/);
    expect(exportJson(out).segments[0].cell.spikes).toEqual({ 0: [27] });
  });

  it("writes the document of the last simulation, and says when there was none", () => {
    const summary = scratch.path("summary.json");
    const twice = scratch.write("twice.py", `${firing}sim.run(10)\nsim.end()\n${firing}sim.run(30)`);
    expect(vspin(["pynn", "--seed", "5", "--summary", summary, twice], { env }).status).toBe(0);
    expect(JSON.parse(readFileSync(summary, "utf8"))).toMatchObject({
      engine: "fast",
      seed: 6,
      model_ms: 30,
      populations: { cell: { spikes: 1 } },
    });
    const { stderr } = vspin(["pynn", "--summary", summary, scratch.write("idle.py", start)], { env });
    expect(stderr).toMatch(/ran no simulation/);
  });

  it("answers as sPyNNaker did on the ARM engine, and warns of what it refused", () => {
    const walk = join(ROOT, "test", "pynn", "walk.py");
    const { status, stdout } = vspin(["pynn", "--machine", "spinn3", "--threads", "1", walk], { env });
    expect(stdout).toMatch(/^(\d{3}) of \1 answers agree\n$/);
    expect(status).toBe(0);
  });

  it("finds nothing in our own examples that a board would refuse", () => {
    const folder = join(ROOT, "examples", "pynn");
    for (const name of readdirSync(folder).filter((one) => one.endsWith(".py"))) {
      const { status, stderr } = vspin(["pynn", join(folder, name)], { env, cwd: scratch.folder });
      expect(stderr).not.toMatch(/PortabilityWarning/);
      expect(status, stderr).toBe(0);
    }
  });

  it("reads the configuration beside the script", () => {
    mkdirSync(scratch.path("beside"));
    scratch.write(join("beside", "spynnaker.cfg"), "[Machine]\nversion = 3\n");
    const script = scratch.write(join("beside", "chips.py"), `${start}print(sim.get_machine().n_chips)`);
    expect(vspin(["pynn", script], { env }).stdout.trim()).toBe("4");
  });

  it("sets up an environment once, where the user's Python lacks PyNN", () => {
    const bare = { ...env, VSPIN_PYTHON: pythonWith("bare", ["six"]), XDG_CACHE_HOME: scratch.path("cache") };
    const script = scratch.write("uses.py", `import six\n${start}print(sim.name())`);
    const [first, second] = [1, 2].map(() => vspin(["pynn", script], { env: bare }));
    expect(first.stderr).toMatch(/lacks PyNN, msgpack\. Setting up/);
    expect([second.stdout.trim(), second.stderr]).toEqual(["vspin", ""]);
  });

  /** Starts a long run. `closed` waits for every process that holds its output. */
  async function startLongRun(flags: string[]) {
    const script = scratch.write(
      "long.py",
      `${firing}sim.run(30)\nimport os\nprint(os.getpid(), flush=True)\nsim.run(1e7)`,
    );
    const child = spawn(process.execPath, [VSPIN, "pynn", "--paced", ...flags, script], { env });
    const closed = once(child, "close");
    child.stderr.resume();
    const [pid] = await once(child.stdout, "data");
    return { child, closed, pythonPid: Number(pid) };
  }

  it("saves what has run at Ctrl-C", async () => {
    const out = scratch.path("interrupted.vspin");
    const { child, closed } = await startLongRun(["--out", out]);
    child.kill("SIGINT");
    expect((await closed)[0]).toBe(130);
    expect(exportJson(out).segments[0].cell.spikes[0][0]).toBe(27);
  });

  it.for(["vspin", "python"])(
    "saves what has run, and leaves no process, when %s is killed",
    async (victim) => {
      const out = scratch.write("killed.vspin", "earlier results");
      const { child, closed, pythonPid } = await startLongRun(["--out", out]);
      process.kill(victim === "python" ? pythonPid : Number(child.pid), "SIGKILL");
      expect(await closed).toEqual(victim === "python" ? [137, null] : [null, "SIGKILL"]);
      expect(exportJson(out).segments[0].cell.spikes[0][0]).toBe(27);
    },
  );
});
