import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError, readBytes } from "@vspin/base";
import { printWarnings } from "../frame/output.ts";
import { describes, type Elf, parseElf } from "./elf.ts";
import { expandLog, type LogDictionary, readLogDictionary, shortensLogs } from "./log-lines.ts";
import { toolchainAtHand } from "./toolchain.ts";

/** Where the makefiles of spinnaker_tools and its users leave an ELF file, from the APLX file's folder. */
const BUILD_FOLDERS = ["", "build/gnu", "build"];
const DICTIONARY = "logs.sqlite3";
const IN_TOOLCHAIN = join("spinn_utilities", "make_tools", DICTIONARY);

/** A folder stands for all the ELF files within it, of which those that cannot be used are passed over. */
function readElves(path: string): Elf[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [parseElf(readBytes(path), path)];
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".elf"),
  );
  const found = usable(names.map((name) => join(path, name)));
  if (found.length > 0) return found;
  throw new InputError("--elf", `${path} holds no .elf file for 32-bit ARM. Give the folder of the build.`);
}

function usable(paths: string[]): Elf[] {
  return paths.flatMap((path) => {
    try {
      return [parseElf(readBytes(path), path)];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

/** The toolchain's own variable, then the dictionary of a toolchain that `near` lies in, then that of the user's Python. */
function findDictionary(near: string | undefined): string | undefined {
  if (process.env.C_LOGS_DICT) return process.env.C_LOGS_DICT;
  const places = near === undefined ? [] : [join(dirname(near), DICTIONARY)];
  for (let folder = resolve(near ?? "/"); folder !== dirname(folder); folder = dirname(folder))
    places.push(join(folder, IN_TOOLCHAIN));
  const found = places.find(existsSync);
  const site = found ? undefined : toolchainAtHand()?.site;
  return site ? [join(site, IN_TOOLCHAIN)].find(existsSync) : found;
}

/** What is known of programs beyond their APLX files: the names of their functions, and the texts of their logs. */
export class Sources {
  /** A file of the toolchain, or an APLX file. The log dictionary is looked for from there. */
  near: string | undefined;
  readonly elves: Elf[];
  private dictionary: LogDictionary | undefined;

  /** `given` are the paths of `--elf`. Without any, an ELF file is looked for beside `program`. */
  constructor(given: string[] = [], program?: string) {
    const beside = (path: string) =>
      BUILD_FOLDERS.map((folder) => join(dirname(path), folder, `${basename(path, extname(path))}.elf`));
    this.near = program;
    this.elves =
      given.length > 0 || program === undefined ? given.flatMap(readElves) : usable(beside(program));
  }

  /** `itcm` is an ITCM as it was loaded. */
  elfOf(itcm: Uint8Array | undefined): Elf | undefined {
    return itcm && this.elves.find((elf) => describes(elf, itcm));
  }

  /** A core's IOBUF, with the toolchain's shortened lines expanded. */
  logOf(itcm: Uint8Array | undefined, iobuf: string): string {
    if (iobuf === "" || !itcm || !shortensLogs(itcm)) return iobuf;
    this.dictionary ??= this.readDictionary();
    return expandLog(iobuf, this.dictionary);
  }

  /** The log is still worth showing without one. */
  private readDictionary(): LogDictionary {
    let problem = `No ${DICTIONARY} was found.`;
    try {
      const path = findDictionary(this.near);
      if (path) return readLogDictionary(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problem = error.message;
    }
    const message = `${problem} Log lines stay shortened. Set C_LOGS_DICT to the one that the program was built with.`;
    printWarnings([{ code: "no_log_dictionary", message }]);
    return new Map();
  }
}
