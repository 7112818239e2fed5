import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, posix } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../scratch.ts";

const EMULATOR = "packages/emulator/src";
const FOLDERS = ["chip", "recording", "accounting", "synapses", "apps", "timing", "host"];
const scratch = scratchFolder();
const here = (path) => new URL(`../../${path}`, import.meta.url);

/** Lints files that each hold one type import, with the project's own rules, and gives those that break `rule`. */
function refused(imports, rule) {
  const config = JSON.parse(readFileSync(here("biome.json"), "utf8"));
  scratch.write("biome.json", { ...config, vcs: { enabled: false } });
  for (const [file, from] of Object.entries(imports)) {
    mkdirSync(dirname(scratch.path(file)), { recursive: true });
    scratch.write(file, `import type { A } from "${from}";\nexport type B = A;\n`);
  }
  const biome = createRequire(import.meta.url).resolve("@biomejs/biome/bin/biome");
  const args = [biome, "lint", "--reporter=json", "--max-diagnostics=none", ...Object.keys(imports)];
  const { stdout } = spawnSync(process.execPath, args, { cwd: scratch.folder, encoding: "utf8" });
  return JSON.parse(stdout)
    .diagnostics.filter(({ category }) => category.endsWith(rule))
    .map(({ location }) => location.path.replaceAll("\\", "/"))
    .sort();
}

test("the linter lets each of the emulator's folders import just those above it", () => {
  const found = readdirSync(here(EMULATOR), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(found.map(({ name }) => name).sort()).toEqual(FOLDERS.toSorted());

  const importers = [".", ...FOLDERS];
  const targets = ["context.ts", ...FOLDERS.map((folder) => `${folder}/part.ts`), "board.ts"];
  const imports = {};
  const wrongWay = [];
  for (const [level, folder] of importers.entries()) {
    for (const [targetLevel, target] of targets.entries()) {
      const file = posix.join(EMULATOR, folder, `imports-${targetLevel}.ts`);
      const path = posix.relative(folder, target);
      imports[file] = path.startsWith(".") ? path : `./${path}`;
      if (targetLevel > level) wrongWay.push(file);
    }
  }
  expect(refused(imports, "noRestrictedImports")).toEqual(wrongWay.sort());
});

test("the linter lets runtime import base, and no other package", () => {
  const imports = {
    "packages/runtime/src/a.ts": "@vspin/base",
    "packages/runtime/src/b.ts": "@vspin/machine",
  };
  expect(refused(imports, "noRestrictedImports")).toEqual(["packages/runtime/src/b.ts"]);
});

test("the linter finds a cycle of type imports", () => {
  const imports = { "cycle/a.ts": "./b.ts", "cycle/b.ts": "./a.ts" };
  expect(refused(imports, "noImportCycles")).toEqual(Object.keys(imports));
});
