// @ts-check
import { readFileSync } from "node:fs";

/** @type {string[]} The workspaces are listed top first, and a package may import only those above it. */
const layers = JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8")).workspaces.map(
  (/** @type {string} */ folder) => folder.replace("packages/", ""),
);

/** @type {import("dependency-cruiser").IConfiguration} */
export default {
  forbidden: [
    ...layers.slice(0, -1).map((name, index) => ({
      name: `${name}-imports-only-from-above`,
      severity: /** @type {const} */ ("error"),
      from: { path: `^packages/${name}/` },
      to: { path: `^packages/(${layers.slice(index + 1).join("|")})/` },
    })),
    {
      name: "only-through-the-index",
      severity: "error",
      from: { path: "^packages/([^/]+)/" },
      to: { path: "^packages/", pathNot: ["^packages/$1/", "^packages/[^/]+/dist/index\\.js$"] },
    },
    { name: "resolvable", severity: "error", from: {}, to: { couldNotResolve: true } },
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
  ],
  options: {
    // It reads the built files, which hold exactly the imports that run.
    doNotFollow: { path: "node_modules" },
    exclude: { path: "\\.d\\.ts$" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
