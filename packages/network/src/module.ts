import { createRequire } from "node:module";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { FitError, InputError, readText, type Warning } from "@vspin/base";
import type { NetworkSource } from "./source.ts";

export interface NetworkModule {
  default: NetworkSource;
  [name: string]: unknown;
}

export function isNetworkModule(path: string): boolean {
  return /\.[cm]?[jt]s$/i.test(path);
}

/** Runs a user's module. Wherever it lies, its `import ... from "vspin"` gets the library that is running. */
export async function importNetworkModule(path: string, warnings?: Warning[]): Promise<NetworkModule> {
  const text = readText(path, warnings);
  const { createJiti } = await import("jiti");
  const jiti = createJiti(import.meta.url, {
    virtualModules: { vspin: await runningLibrary() },
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
  });
  let exported: Partial<NetworkModule>;
  try {
    const options = { filename: resolve(path), async: true, forceTranspile: true };
    exported = (await jiti.evalModule(text, options)) as Partial<NetworkModule>;
  } catch (error) {
    throw blamedOnModule(error, path);
  }
  // What a CommonJS module assigns to `module.exports` is its default export.
  const isCommonJs = !exported?.__esModule && /\bmodule\.exports\s*=/.test(text);
  const source = exported?.default ?? (isCommonJs ? (exported as NetworkSource) : undefined);
  if (source) return { ...exported, default: source };
  const cure = "End it with `export default` and a NetworkBuilder, or a function that returns one.";
  throw new InputError(path, `the module exports no network. ${cure}`);
}

/** The library entry lies above this package, so it is found when needed instead of being imported. */
function runningLibrary(): Promise<unknown> {
  return import(pathToFileURL(createRequire(import.meta.url).resolve("@vspin/api")).href);
}

/** What a user's code throws is theirs to mend, so it is shown at its line and without a stack trace. */
export function blamedOnModule(error: unknown, path: string): Error {
  if (error instanceof InputError || error instanceof FitError) return error;
  const { message = String(error), stack = "" } = (error ?? {}) as Partial<Error>;
  const line = /^\d+/.exec(`${message}\n${stack}`.split(`${basename(path)}:`)[1] ?? "")?.[0];
  const [problem] = message.split("\n");
  return new InputError(line ? `${path}: line ${line}` : path, `the module failed: ${problem.trim()}`);
}
