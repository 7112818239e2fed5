import { appendFileSync } from "node:fs";
import { format, parse } from "node:path";
import { writeFileSafely } from "@vspin/base";
import { type Run, runDocument } from "@vspin/simulator";
import type { Launch } from "./launch.ts";
import { summarise } from "./summary.ts";

/** `run.vspin` as `run-2.vspin`. */
export function withSuffix(path: string, suffix: string | number): string {
  const { dir, name, ext } = parse(path);
  return format({ dir, name: `${name}-${suffix}`, ext });
}

/** What the simulations of one Python process leave behind, on either engine. */
export class Results {
  private readonly launch: Partial<Launch>;
  private readonly saved = new Map<string, number>();
  private text = "";

  constructor(launch: Partial<Launch>) {
    this.launch = launch;
  }

  /** The second network that a script runs is saved as `run-2.vspin`, and so on. */
  nextPath(named: string | undefined): string | undefined {
    const earlier = this.saved.get(named ?? "") ?? 0;
    return named && earlier > 0 ? withSuffix(named, earlier + 1) : named;
  }

  /** Takes a finished run, which has been saved under `nextPath(named)` if there is one. */
  add(run: Run, named: string | undefined): void {
    const { summary, journal, outIsScratch } = this.launch;
    const path = this.nextPath(named);
    const document = runDocument(run);
    this.text += summarise(document, outIsScratch ? undefined : path);
    if (named) this.saved.set(named, (this.saved.get(named) ?? 0) + 1);
    if (journal && path) appendFileSync(journal, `${JSON.stringify(path)}\n`);
    if (summary) writeFileSafely(summary, `${JSON.stringify(document, null, 2)}\n`);
  }

  /** The summaries since it was last called. */
  takeText(): string {
    const { text } = this;
    this.text = "";
    return text;
  }
}
