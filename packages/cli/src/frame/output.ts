import type { Warning } from "@vspin/base";
import { plain } from "../terminal/text.ts";

function ignore(): void {}

/** A reader that leaves early, as `head` does, is no fault. */
function onOutputError(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE") return;
  process.stderr.write(`error: standard output cannot be written: ${error.message}\n`);
  process.exit(2);
}

/** Without a listener, a failed write would end the process with a stack trace. */
export function watchOutput(): void {
  process.stderr.off("error", ignore).on("error", ignore);
  process.stdout.off("error", onOutputError).on("error", onOutputError);
}

export function printLines(lines: string[]): void {
  process.stdout.write(`${lines.join("\n")}\n`);
}

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
}

/** More warnings of one kind than this are shown as the first and a count. */
const MOST_ALIKE = 2;

/** On standard error, so that they show when the result is piped. With `--json` they go in the document. */
export function printWarnings(warnings: Warning[], notes: Warning[] = []): void {
  printByCode("note", notes);
  printByCode("warning", warnings);
}

function printByCode(kind: string, warnings: Warning[]): void {
  for (const code of new Set(warnings.map((warning) => warning.code))) {
    const alike = warnings.filter((warning) => warning.code === code).map(({ message }) => plain(message));
    const shown =
      alike.length > MOST_ALIKE
        ? [`${alike[0]} (${alike.length - 1} more like this; --json lists all.)`]
        : alike;
    for (const message of shown) process.stderr.write(`${kind}: ${message} [${code}]\n`);
  }
}

/** Writes a long text piece by piece, at the reader's pace, and stops when the reader leaves. */
export async function printStream(pieces: Iterable<string> | AsyncIterable<string>): Promise<void> {
  for await (const piece of pieces) {
    const failure = await new Promise((resolve) => process.stdout.write(piece, resolve));
    if (failure) return;
  }
}

/** What a user's module logs must not end up in a JSON document or a table that is piped. */
export async function withConsoleOnStderr<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  const { write } = process.stdout;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  try {
    return await work();
  } finally {
    process.stdout.write = write;
  }
}
