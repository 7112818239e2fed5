import { isAbsolute, join } from "node:path";
import { InputError, placeOf, type Warning } from "@vspin/base";
import type { FileSummary, Findings } from "../lists/summary.ts";

/** A field of a network under check: where to report its faults, and where its files are. */
export class Place implements Findings {
  readonly name: string;
  readonly warnings: Warning[];
  readonly files: FileSummary[];
  readonly #directory: string;

  constructor(name: string, directory: string, { warnings, files }: Findings) {
    this.name = name;
    this.warnings = warnings;
    this.files = files;
    this.#directory = directory;
  }

  at(...path: (string | number)[]): Place {
    return new Place(placeOf(this.name, ...path), this.#directory, this);
  }

  error(problem: string): InputError {
    return new InputError(this.name, problem);
  }

  warn(code: string, message: string): void {
    this.warnings.push({ code, message });
  }

  /** A relative path may have been written on Windows, and every system takes forward slashes. */
  locate(file: string): string {
    return isAbsolute(file) ? file : join(this.#directory, file.replaceAll("\\", "/"));
  }
}
