import { checkWith, InputError, unknownName } from "@vspin/base";
import type { Network } from "@vspin/network";
import { OPTION_NAMES, type RunOptions } from "@vspin/simulator";
import { z } from "zod";
import { CallbackTap } from "./callbacks.ts";
import { simulateTapped } from "./taps.ts";
import type { LiveCallbacks, LiveRun, UdpOptions } from "./types.ts";
import { UdpTap } from "./udp/tap.ts";

export interface LiveRunOptions extends RunOptions, LiveCallbacks, UdpOptions {}

const callback = z.custom((value) => typeof value === "function", "expected a function");
const port = z.int().min(1).max(65535).optional();
const host = z.string().min(1).optional();

const liveSchema = z
  .strictObject({
    onStart: callback,
    onSpikes: z.record(z.string(), callback),
    outputs: z.array(z.strictObject({ population: z.string(), host, port })),
    inputs: z.array(z.strictObject({ population: z.string(), port: z.int().min(0).max(65535).optional() })),
    keys: z.record(z.string(), z.uint32()),
    notify: z.array(z.strictObject({ host, port })),
    listen: host,
  } satisfies Record<keyof (LiveCallbacks & UdpOptions), z.ZodType>)
  .partial();

/** The simulator would refuse these too, but could not suggest a live option. */
function checkNames(options: object): void {
  const known = [...Object.keys(liveSchema.shape), ...OPTION_NAMES];
  const stray = Object.keys(options).find((name) => !known.includes(name));
  if (stray !== undefined) throw new InputError("options", unknownName("option", stray, known));
}

/** A run with live input and output. It is paced, and keeps no recordings if it has no end, unless told otherwise. */
export async function simulateLive(network: Network, options: LiveRunOptions): Promise<LiveRun> {
  checkNames(options);
  const { onStart, onSpikes, outputs, inputs, keys, notify, listen, ...rest } = options;
  const live = { onStart, onSpikes, outputs, inputs, keys, notify, listen };
  checkWith(liveSchema, live, "options");
  const udp = await UdpTap.open(network, live);
  try {
    const callbacks = new CallbackTap(network, live, udp.plan.inputs);
    const { paced = true, keepRecordings = rest.time !== Number.POSITIVE_INFINITY } = rest;
    const run = await simulateTapped(network, { ...rest, paced, keepRecordings }, [udp, callbacks]);
    return { ...run, packets: udp.counts };
  } finally {
    await udp.close();
  }
}
