// @ts-check
// Node takes about a millisecond to load each module, and a run needs hundreds, in every thread. So after `tsc` this
// replaces the entry of each package that a run loads with one file, which holds all that the entry imports of its own.
import { join, posix, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const WHOLE =
  "base runtime machine cells network compiler mapper emulator profiler simulator live api arm".split(" ");
/** These load parts only when asked. Those parts stay as `tsc` built them, so what they share must hold no state. */
const LAZY = ["studies", "cli"];

/**
 * @param {string} name
 * @returns {import("esbuild").Plugin}
 */
function leaveLazyParts(name) {
  const source = join(ROOT, "packages", name, "src");
  return {
    name: "leave-lazy-parts",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
        if (kind !== "dynamic-import") return undefined;
        const part = relative(source, join(resolveDir, path)).replaceAll(sep, posix.sep);
        return { path: `./${part.replace(/\.ts$/, ".js")}`, external: true };
      });
    },
  };
}

/**
 * @param {string} name
 * @param {string} entry
 * @param {import("esbuild").BuildOptions} more
 * @returns {Promise<unknown>}
 */
function bundle(name, entry, more = {}) {
  return build({
    absWorkingDir: ROOT,
    entryPoints: [`packages/${name}/src/${entry}.ts`],
    outfile: `packages/${name}/dist/${entry}.js`,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    logLevel: "warning",
    ...more,
  });
}

await Promise.all([
  ...WHOLE.map((name) => bundle(name, "index")),
  ...LAZY.map((name) => bundle(name, "index", { plugins: [leaveLazyParts(name)] })),
  // A worker takes what it uses from the other packages, which spares it their file readers and schemas.
  ...["emulator", "arm"].map((engine) =>
    bundle(engine, "host/worker", {
      alias: Object.fromEntries(WHOLE.map((name) => [`@vspin/${name}`, `./packages/${name}/src/index.ts`])),
    }),
  ),
]);
