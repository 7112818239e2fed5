import { execSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { pythonWith } from "../python.ts";
import { scratchFolder } from "../scratch.ts";
import { ROOT } from "../vspin.ts";

const scratch = scratchFolder();
const TIMEOUT = 600_000;

const PROGRAM = `import { NetworkBuilder, type Run, runDocument, simulate } from "vspin";
const net = new NetworkBuilder({ timestepMs: 1 });
net.population({ label: "cells", size: 1, cellType: "IF_curr_exp", parameters: { i_offset: 1 } });
const run: Run = await simulate(net.run(100), { seed: 1 });
console.log(runDocument(run).populations.cells.spikes);
// @ts-expect-error: the types are real ones
export const wrong: string = run.seed;`;

const SCRIPT = `import pyNN.spiNNaker as sim
sim.setup(1.0)
cells = sim.Population(1, sim.IF_curr_exp(i_offset=1.0))
cells.record("spikes")
sim.run(100)
print(len(cells.get_data().segments[0].spiketrains[0]))
sim.end()`;

/** Without the settings that npm gives the scripts of this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_|^VITEST|^NODE_ENV$/.test(name)),
);
const shell = (command, cwd, more = {}) =>
  execSync(command, { cwd, env: { ...env, ...more }, encoding: "utf8", stdio: "pipe" });

/** The files that a commit of this checkout would hold, in a repository of their own. */
function repository(name) {
  const folder = scratch.path(name);
  const files = shell("git ls-files -z --cached --others --exclude-standard", ROOT)
    .split("\0")
    .filter(Boolean);
  for (const file of files) cpSync(join(ROOT, file), join(folder, file));
  shell(
    'git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm "Test"',
    folder,
  );
  return folder;
}

function useInstalled(name, source) {
  const cwd = scratch.path(name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  shell(`npm install ${JSON.stringify(source)}`, cwd);

  const summary = shell("npx vspin run basal-ganglia --time 200 --out run.vspin", cwd);
  expect(summary).toContain("96 cores");
  shell("npx vspin report run.vspin --out run.html", cwd);
  expect(readFileSync(join(cwd, "run.html"), "utf8")).toContain("SNr_1");

  shell("npx vspin new-model mine", cwd);
  expect(JSON.parse(shell("npx vspin run mine.ts --json", cwd)).populations.cells.spikes).toBeGreaterThan(0);

  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  const tsc = join(ROOT, "node_modules/.bin/tsc");
  shell(`${JSON.stringify(tsc)} --strict --skipLibCheck --module nodenext --target es2023 program.ts`, cwd);
  expect(shell("node program.js", cwd).trim()).toBe("3");

  writeFileSync(join(cwd, "script.py"), SCRIPT);
  const VSPIN_PYTHON = pythonWith("pynn-user", ["PyNN", "msgpack", "matplotlib"]);
  expect(shell("npx vspin pynn script.py", cwd, { VSPIN_PYTHON }).trim()).toBe("3");
}

test("in a fresh clone `npm start` works as the only command, and its tarball installs", {
  timeout: TIMEOUT,
}, () => {
  const clone = repository("clone");
  expect(shell("npm start", clone)).toMatch(/action 2 selected/);
  const tarball = shell("npm pack --silent", clone).trim().split("\n").at(-1);
  useInstalled("from-tarball", join(clone, tarball));
});

test("it installs from a git URL", { timeout: TIMEOUT }, () => {
  useInstalled("from-git", `git+${pathToFileURL(repository("repository"))}`);
});
