// @ts-check
// Installs and builds whatever is missing, so that `npm start` or `npm test` can be the first command.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);

/**
 * @param {string} path
 * @returns {number} when the file last changed, or 0 if it does not exist
 */
function changedAt(path) {
  return statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/**
 * Runs npm with its output on standard error, which keeps `npm start -- --json` one document.
 * @param {string[]} args
 * @returns {void}
 */
function npm(args) {
  const cli = process.env.npm_execpath;
  if (!cli) throw new Error("Run this script through npm: `npm start` or `npm test`.");
  const { status } = spawnSync(process.execPath, [cli, ...args], {
    cwd: fileURLToPath(root),
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  npm(["ci", "--include=dev"]);
} else {
  npm(["run", "--silent", "build"]);
}
