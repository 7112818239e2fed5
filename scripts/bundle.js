// @ts-check
// Node takes about a millisecond to load each module, and a run needs hundreds, in every thread. So after `tsc` this
// replaces the entry of each package that a run loads with one file that holds the whole package.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Packages that start other files of their own by path are left as they are, so that no module is loaded twice. */
const PACKAGES = "base machine cells network compiler mapper emulator profiler simulator analysis live".split(
  " ",
);

/** @type {import("esbuild").BuildOptions} */
const SETTINGS = {
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
};

await Promise.all([
  ...PACKAGES.map((name) =>
    build({
      ...SETTINGS,
      entryPoints: [`packages/${name}/src/index.ts`],
      outfile: `packages/${name}/dist/index.js`,
    }),
  ),
  // A worker takes what it uses from the other packages, which spares it their file readers and schemas.
  build({
    ...SETTINGS,
    entryPoints: ["packages/emulator/src/threads/worker.ts"],
    outfile: "packages/emulator/dist/threads/worker.js",
    alias: Object.fromEntries(PACKAGES.map((name) => [`@vspin/${name}`, `./packages/${name}/src/index.ts`])),
  }),
]);
