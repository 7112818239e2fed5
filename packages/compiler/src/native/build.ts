import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "@vspin/base";
import { ADDON_SOURCE, type Addon, loadAddon } from "./addon.ts";

const FLAGS = [
  "-O2 -shared -fPIC -w -ftree-vectorize -fno-strict-aliasing",
  // A fused multiply and add would give other bits. The other two change none, and let loops over lanes become vectors.
  "-ffp-contract=off -fno-math-errno -fno-trapping-math",
  process.arch === "x64" ? "-march=native" : "",
  process.platform === "darwin" ? "-undefined dynamic_lookup" : "",
].join(" ");

/**
 * Run in a folder of its own, with the compiler and the key as arguments. It finishes by itself, so that a run may end
 * before it. A module appears whole or not at all, and ends with its key, by which one that was cut short is known.
 */
const SCRIPT = `"$0" ${FLAGS} -o module source.c -lm && printf %s "$1" >> module && mv module "../$1.node"
  status=$?; folder=$(pwd); cd ..; rm -r "$folder"; exit $status`;

const MOST_MODULES = 1000;
/** A build whose folder is this old was killed. */
const LONGEST_BUILD_MS = 120_000;

/** Native code is loaded from here, so nobody else may write to it. */
function privateFolder(): string {
  if (!process.getuid) throw new Error("it is not made for this operating system");
  const folder = cacheFolder("native");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = lstatSync(folder);
  if (uid !== process.getuid() || mode & 0o077) throw new Error(`other users can reach its cache, ${folder}`);
  return folder;
}

function prune(folder: string): void {
  const entries = readdirSync(folder)
    .map((name) => ({ name, madeAt: statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.madeAt - a.madeAt);
  for (const [index, { name, madeAt }] of entries.entries()) {
    const isStale = name.endsWith(".node") ? index >= MOST_MODULES : madeAt < Date.now() - LONGEST_BUILD_MS;
    if (isStale && madeAt > 0) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** One source's place in the user's cache. Whatever cannot be done throws. */
export class Build {
  private readonly compiler = process.env.CC || "cc";
  private readonly folder = privateFolder();
  private readonly source: string;
  private readonly key: string;

  /** `processor` keeps apart the hosts that share a home folder. */
  constructor(source: string, processor: string) {
    this.source = source + ADDON_SOURCE;
    const content = JSON.stringify([this.source, SCRIPT, this.compiler, processor]);
    this.key = createHash("sha256").update(content).digest("hex").slice(0, 32);
  }

  /** Runs that want the same module in the background share this folder, and so one compiler. */
  private get sharedWork(): string {
    return join(this.folder, `${this.key}.work`);
  }

  get isUnderWay(): boolean {
    return existsSync(this.sharedWork);
  }

  /** None if it has not been built. */
  load(): Addon | undefined {
    const path = join(this.folder, `${this.key}.node`);
    if (!existsSync(path)) return undefined;
    if (readFileSync(path, "latin1").endsWith(this.key)) return loadAddon(path);
    rmSync(path, { force: true });
    return undefined;
  }

  private argumentsIn(work: string): string[] {
    writeFileSync(join(work, "source.c"), this.source);
    return ["-c", SCRIPT, this.compiler, this.key];
  }

  start(): void {
    prune(this.folder);
    if (mkdirSync(this.sharedWork, { recursive: true }) === undefined) return;
    spawn("/bin/sh", this.argumentsIn(this.sharedWork), { cwd: this.sharedWork, stdio: "ignore" })
      .on("error", () => undefined)
      .unref();
  }

  makeNow(): Addon {
    prune(this.folder);
    const cwd = mkdtempSync(this.sharedWork);
    const { stderr, error } = spawnSync("/bin/sh", this.argumentsIn(cwd), { cwd, encoding: "utf8" });
    const addon = this.load();
    if (addon) return addon;
    const said = error?.message ?? stderr.split("\n").find((line) => /error|not found|denied/i.test(line));
    throw new Error(`the C compiler ${this.compiler} failed${said ? ` (${said.trim()})` : ""}`);
  }
}
