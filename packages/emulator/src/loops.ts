import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { ThreadContext } from "./context.ts";

/** One of the modules of `loops/`, with variables of its own, working on a thread's arena. */
export function loadLoops<Exports>(
  name: string,
  { arena, loopCache }: Pick<ThreadContext, "arena" | "loopCache">,
): Exports {
  const path = `@vspin/emulator/loops/${name}`;
  const module =
    loopCache.get(path) ?? new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(path)));
  loopCache.set(path, module);
  const imports = { env: { memory: arena.memory }, random: { exp: Math.exp } };
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
