import { existsSync } from "node:fs";
import {
  ARITHMETICS,
  BACKEND_CHOICES,
  InputError,
  PLACERS,
  parseWith,
  QUIRKS,
  TIMINGS,
  TOOLCHAIN_VERSIONS,
} from "@vspin/base";
import { z } from "zod";
import type { Job, Outcome } from "../job.ts";
import type { JobOptions } from "../types.ts";

/** A job's data in the queue. */
export interface Request extends Job {
  keepRun: boolean;
}

/** A job's return value. `runFile` is in base 64. */
export interface Reply {
  outcome: Outcome;
  runFile?: string;
}

/** Redis holds a value of 512 MiB, and a JavaScript string as much; base 64 adds a third. */
export const LARGEST_MESSAGE_BYTES = 2 ** 28;

const requestSchema = z.strictObject({
  network: z.string(),
  seed: z.uint32(),
  keepRun: z.boolean(),
  options: z
    .strictObject({
      machine: z.string(),
      boards: z.number(),
      downChips: z.string(),
      downCores: z.string(),
      downLinks: z.string(),
      toolchain: z.literal(TOOLCHAIN_VERSIONS),
      quirks: z.enum(QUIRKS),
      neuronsPerCore: z.number(),
      placer: z.enum(PLACERS),
      timeScale: z.number(),
      time: z.number(),
      arithmetic: z.enum(ARITHMETICS),
      timing: z.enum(TIMINGS),
      backend: z.enum(BACKEND_CHOICES),
      weights: z.boolean(),
    } satisfies Record<Exclude<keyof JobOptions, "config">, z.ZodType>)
    .partial(),
});

const replySchema = z.strictObject({
  outcome: z.union([
    z.strictObject({ error: z.string() }),
    z.strictObject({
      figures: z.record(z.string(), z.union([z.number(), z.string(), z.null()])),
      warnings: z.array(z.string()),
    }),
  ]),
  runFile: z.string().optional(),
});

/** A worker opens no file that a job names. */
export function checkPortable({ machine, config }: JobOptions): void {
  const cure = "Use a built-in machine with flags, or run shards.";
  if (config?.length) throw new InputError("--config", `a queue's workers read no files. ${cure}`);
  if (machine !== undefined && (!/^[\w-]+$/.test(machine) || existsSync(machine))) {
    throw new InputError("--machine", `a queue's workers read no files. ${cure}`);
  }
}

/** Checks a job's data, which anyone who can reach the queue may have written. */
export function readRequest(data: unknown): Request {
  const request = parseWith(requestSchema, data, "job");
  checkPortable(request.options);
  if (namesFile(parseNetworkJson(request.network))) {
    throw new InputError(
      "job: network",
      "it names a file, and a worker reads none. Send the content inline.",
    );
  }
  return request;
}

export function readReply(data: unknown): Reply {
  const reply = replySchema.safeParse(data);
  return reply.data ?? { outcome: { error: "the worker's reply is not a run's result." } };
}

function parseNetworkJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError("job: network", "this is not JSON.");
  }
}

/** The definitions of cells and rules are left out: there, `file` is only a user's name for something. */
function namesFile(network: unknown): boolean {
  const open = [network];
  for (const node of open) {
    if (typeof node !== "object" || node === null) continue;
    if (Array.isArray(node)) {
      for (const item of node) if (typeof item === "object") open.push(item);
      continue;
    }
    for (const [key, value] of Object.entries(node)) {
      if ((key === "file" || key === "retina") && typeof value === "string") return true;
      if (key !== "cell_type" && key !== "synapse") open.push(value);
    }
  }
  return false;
}
