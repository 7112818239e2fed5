import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/**
 * The Python of a cached environment that holds `requirements`, which is set up on first use.
 * Throws where that cannot be done.
 */
export function pythonWith(name: string, requirements: string[]): string {
  const windows = process.platform === "win32";
  const folder = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "vspin-dev", name);
  const python = windows ? join(folder, "Scripts", "python.exe") : join(folder, "bin", "python");
  const stamp = join(folder, "requirements.txt");
  const wanted = requirements.join("\n");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return python;

  process.stderr.write(`Installing ${requirements.join(", ")} in ${folder}\n`);
  execFileSync(windows ? "python" : "python3", ["-m", "venv", folder], { stdio: ["ignore", 2, 2] });
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...requirements], {
    stdio: ["ignore", 2, 2],
  });
  writeFileSync(stamp, wanted);
  return python;
}
