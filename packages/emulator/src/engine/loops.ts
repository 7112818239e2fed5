import { readFileSync } from "node:fs";
import type { Arena } from "./arena.ts";

/** One of the modules of `loops/`, with variables of its own, working on an arena. */
export function loadLoops<Exports>(name: string, arena: Arena): Exports {
  // The same path leads there from this file's source and from its build.
  const code = readFileSync(new URL(`../../dist/loops/${name}.wasm`, import.meta.url));
  const imports = { env: { memory: arena.memory }, random: { exp: Math.exp } };
  return new WebAssembly.Instance(new WebAssembly.Module(code), imports).exports as Exports;
}
