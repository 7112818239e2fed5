// @ts-check
// Bundles each page/NAME/main.ts and main.css into dist/pages, so that an installed package needs no bundler.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (/** @type {string} */ path) => fileURLToPath(new URL(path, import.meta.url));
const pages = readdirSync(here("page")).filter((name) => existsSync(here(`page/${name}/main.ts`)));
// Every page carries a copy of uPlot, and so must carry its licence.
const licence = readFileSync(new URL(import.meta.resolve("uplot/LICENSE")), "utf8");

await build({
  entryPoints: pages.flatMap((name) =>
    ["ts", "css"].map((ending) => ({ in: here(`page/${name}/main.${ending}`), out: name })),
  ),
  outdir: here("dist/pages"),
  bundle: true,
  minify: true,
  target: "es2023",
  banner: { js: `/* Includes uPlot.\n${licence}*/` },
  logLevel: "warning",
});
