import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder, InputError } from "@vspin/base";

const WINDOWS = process.platform === "win32";
const OLDEST_PYTHON = [3, 10];

/** The least versions, as in packages/pynn/pyproject.toml. Matplotlib is needed only by scripts that plot. */
const PACKAGES = { PyNN: [0, 12, 3], msgpack: [1, 0], matplotlib: [3] };
type Package = keyof typeof PACKAGES;

/** The real toolchain. `vspin_arm` follows its inner workings, and so needs a release of this series. */
const TOOLCHAIN = { name: "sPyNNaker", version: "1!7.4.1", series: /^(1!)?7\.4\./ } as const;

/** Imports none of the packages, which would take a second. Runs on any Python 3, to report an old one. */
const PROBE = `
import json, site, sys
def version(name):
    try:
        from importlib import metadata
        return metadata.version(name)
    except ImportError:
        return None
sites = site.getsitepackages() + ([site.getusersitepackages()] if site.ENABLE_USER_SITE else [])
print(json.dumps({"executable": sys.executable, "version": sys.version_info[:2], "sites": sites,
                  "redirected": "vspin_arm.start" in sys.modules,
                  "packages": {name: version(name) for name in sys.argv[1:]}}))`;

interface Python {
  executable: string;
  version: number[];
  sites: string[];
  /** Whether it ran the start-up module that keeps the toolchain away from real machines. */
  redirected: boolean;
  packages: Record<Package | typeof TOOLCHAIN.name, string | null>;
}

function probe(command: string, env = process.env): Python | undefined {
  const { status, stdout } = spawnSync(command, ["-c", PROBE, ...Object.keys(PACKAGES), TOOLCHAIN.name], {
    env,
    encoding: "utf8",
  });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1) ?? "") : undefined;
}

function atLeast(version: number[], least: number[]): boolean {
  return (
    (least.map((part, at) => (version[at] || 0) - part).find((difference) => difference !== 0) ?? 0) >= 0
  );
}

function lacking(python: Python, needed: Package[]): Package[] {
  return needed.filter((name) => {
    const version = python.packages[name]?.split(".").map((part) => Number.parseInt(part, 10));
    return version === undefined || !atLeast(version, PACKAGES[name]);
  });
}

function usersPython(): Python {
  const named = process.env.VSPIN_PYTHON;
  const usual = WINDOWS ? ["python", "py"] : ["python3", "python"];
  let old = "";
  for (const command of named ? [named] : usual) {
    const python = probe(command);
    if (python && atLeast(python.version, OLDEST_PYTHON)) return python;
    if (python) old = ` (${python.executable} is ${python.version.join(".")})`;
  }
  throw new InputError(
    named ? "VSPIN_PYTHON" : "vspin pynn",
    `needs Python ${OLDEST_PYTHON.join(".")} or later, and found none${old}. Install it from python.org or ` +
      "with your package manager (on Debian: python3 and python3-venv), or set VSPIN_PYTHON to its path.",
  );
}

function environmentFolder(python: Python, prefix = ""): string {
  const key = createHash("sha256").update(python.executable).digest("hex").slice(0, 8);
  return cacheFolder(`${prefix}python${python.version.join(".")}-${key}`);
}

function pythonIn(folder: string): string {
  return WINDOWS ? join(folder, "Scripts", "python.exe") : join(folder, "bin", "python");
}

/** Their output goes to standard error: standard output is the script's. */
function succeeds(command: string, args: string[]): boolean {
  return spawnSync(command, args, { stdio: ["ignore", 2, 2] }).status === 0;
}

/** The environment also sees the user's packages, so that the script's other imports still work. */
function fillEnvironment(folder: string, python: Python, requirements: string[]): void {
  const byHand = `install them yourself: ${python.executable} -m pip install ${requirements.map((each) => `'${each}'`).join(" ")}`;
  const made = succeeds(python.executable, ["-m", "venv", folder]) ? probe(pythonIn(folder)) : undefined;
  if (!made) {
    throw new InputError(
      "vspin pynn",
      `Python could not make an environment. Install python3-venv, or ${byHand}`,
    );
  }
  const site = made.sites.find((path) => path.endsWith("site-packages")) ?? made.sites[0];
  const lines = python.sites.map((path) => `import site; site.addsitedir(${JSON.stringify(path)})\n`);
  writeFileSync(join(site, "users-packages.pth"), lines.join(""));
  if (
    !succeeds(made.executable, ["-m", "pip", "install", "-q", "--disable-pip-version-check", ...requirements])
  ) {
    throw new InputError("vspin pynn", `pip could not fetch the packages. Check the network, or ${byHand}`);
  }
}

/** Built beside its place and then moved, so that an interrupted or simultaneous attempt does no harm. */
function createEnvironment(folder: string, python: Python, requirements: string[]): void {
  const stale = existsSync(folder);
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    fillEnvironment(draft, python, requirements);
    if (stale) rmSync(folder, { recursive: true });
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The user's own Python where it has what the script needs, and otherwise a cached environment on top of it. */
export function choosePython(plots: boolean): string {
  const needed: Package[] = plots ? ["PyNN", "msgpack", "matplotlib"] : ["PyNN", "msgpack"];
  const python = usersPython();
  const missing = lacking(python, needed);
  if (missing.length === 0) return python.executable;

  const folder = environmentFolder(python);
  const cached = probe(pythonIn(folder));
  if (!cached || lacking(cached, needed).length > 0) {
    process.stderr.write(`${python.executable} lacks ${missing.join(", ")}. Setting up ${folder}, once.\n`);
    const requirements = Object.entries(PACKAGES).map(([name, least]) => `${name}>=${least.join(".")}`);
    createEnvironment(folder, python, requirements);
  }
  return pythonIn(folder);
}

function findToolchain(env: NodeJS.ProcessEnv): { executable: string; found: Python | undefined } {
  const python = usersPython();
  const { name, version, series } = TOOLCHAIN;
  const own = python.packages[name];
  if (own && series.test(own)) return { executable: python.executable, found: probe(python.executable, env) };
  if (own && process.env.VSPIN_PYTHON) {
    throw new InputError(
      "VSPIN_PYTHON",
      `has ${name} ${own}, and --engine arm drives 7.4. Unset it, and vspin installs that; or start \`vspin serve\`, ` +
        "and name its address as machine_name in that toolchain's configuration.",
    );
  }
  const folder = environmentFolder(python, "spynnaker-");
  const executable = pythonIn(folder);
  const cached = probe(executable, env);
  if (cached?.packages[name] === version) return { executable, found: cached };
  process.stderr.write(
    `Installing ${name} ${version.replace("1!", "")} in ${folder}, once. It takes a minute or two.\n`,
  );
  createEnvironment(folder, python, [`${name}==${version}`]);
  return { executable, found: probe(executable, env) };
}

/**
 * The user's own Python where it has the real sPyNNaker, and otherwise a cached environment on top of it, apart from
 * the fast engine's. `env` is the one that the script will get.
 */
export function chooseToolchain(env: NodeJS.ProcessEnv): string {
  const { executable, found } = findToolchain(env);
  if (found?.redirected) return executable;
  throw new InputError(
    "VSPIN_PYTHON",
    `${executable} does not import sitecustomize from PYTHONPATH, so its toolchain could not be kept from the machine ` +
      "in your configuration. Name an ordinary Python.",
  );
}
