// @ts-check
// Compiles the AssemblyScript of loops/ into dist/loops, so that an installed package needs no compiler.
import { readdirSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const MODULES = ["quantise", "sort-rows", "deliver", "ledger", "poisson", "peaks"];
const OPTIONS = "-O3 --noAssert --runtime stub --importMemory --noExportMemory --enable simd";

const here = (/** @type {string} */ path) => fileURLToPath(new URL(path, import.meta.url));
const changedAt = (/** @type {string} */ path) =>
  statSync(here(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ["compile-loops.js", ...readdirSync(here("loops")).map((name) => `loops/${name}`)];
const newest = Math.max(...sources.map(changedAt));

for (const name of MODULES) {
  const output = `dist/loops/${name}.wasm`;
  if (changedAt(output) > newest) continue;
  const { main } = await import("assemblyscript/asc");
  const args = [`loops/${name}.ts`, "--baseDir", here("."), "--outFile", output, ...OPTIONS.split(" ")];
  const { error } = await main(args, { stderr: process.stderr });
  if (error) throw error;
}
