import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Arena } from "./arena.ts";

/** One of the modules of `loops/`, with variables of its own, working on an arena. */
export function loadLoops<Exports>(name: string, arena: Arena): Exports {
  const code = readFileSync(createRequire(import.meta.url).resolve(`@vspin/emulator/loops/${name}`));
  const imports = { env: { memory: arena.memory }, random: { exp: Math.exp } };
  return new WebAssembly.Instance(new WebAssembly.Module(code), imports).exports as Exports;
}
