import { main } from "@vspin/cli";
import { vi } from "vitest";
import type { Outcome } from "./vspin.ts";

function capture(stream: NodeJS.WriteStream) {
  const pieces: string[] = [];
  const spy = vi.spyOn(stream, "write").mockImplementation((piece, ...rest) => {
    pieces.push(String(piece));
    rest.find((argument) => typeof argument === "function")?.();
    return true;
  });
  return () => {
    spy.mockRestore();
    return pieces.join("");
  };
}

/** Runs a command line as `bin/vspin.js` does, but without the cost of starting Node. One at a time. */
export async function command(...args: string[]): Promise<Outcome> {
  const [stdout, stderr] = [capture(process.stdout), capture(process.stderr)];
  const status = await main(args);
  process.exitCode = undefined;
  return { status, stdout: stdout(), stderr: stderr() };
}

/** The JSON that a command prints. Throws unless it succeeds. */
export async function commandJson<Document>(...args: string[]): Promise<Document> {
  const { status, stdout, stderr } = await command(...args);
  if (status !== 0) throw new Error(`vspin ${args.join(" ")} exited ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}
