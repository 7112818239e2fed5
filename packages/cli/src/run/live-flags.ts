import { InputError } from "@vspin/base";
import type { UdpOptions } from "@vspin/live";
import type { RunOptions } from "@vspin/simulator";
import { integerFlag, listFlag, switchFlag, textFlag } from "../frame/flag-types.ts";

const LAST_PORT = 65535;

function parseAddress(flag: string, text: string, leastPort = 1): { host?: string; port: number } {
  const [, host, digits] = /^(?:([^:]+):)?(\d+)$/.exec(text) ?? [];
  const port = Number(digits);
  if (port >= leastPort && port <= LAST_PORT) return { host, port };
  throw new InputError(flag, `got the address "${text}". Give a port from ${leastPort} to ${LAST_PORT}.`);
}

/** A label may hold an @ itself, so the last one counts. */
function parseEndpoint(flag: string, text: string, leastPort?: number) {
  const [, population = text, address] = /^(.+)@(.*)$/s.exec(text) ?? [];
  return { population, ...(address ? parseAddress(flag, address, leastPort) : {}) };
}

function parseInput(text: string): { population: string; port?: number } {
  const { host, ...input } = parseEndpoint("--live-input", text, 0);
  if (host === undefined) return input;
  throw new InputError("--live-input", "takes a port alone. Give the address with --listen.");
}

function parseKey(text: string): [string, number] {
  const [, label, digits] = /^(.+)=(0x[\da-f]+|\d+)$/is.exec(text) ?? [];
  if (Number(digits) < 2 ** 32) return [label, Number(digits)];
  throw new InputError("--live-key", `got "${text}". Write POPULATION=KEY with 32 bits, as in eye=0x70000.`);
}

export const liveFlags = {
  live: switchFlag("Serve a page that shows the run as it goes"),
  "live-port": integerFlag("live-port", "The page's port (default: a free one)", 1, LAST_PORT),
  paused: switchFlag("With --live: wait for Resume on the page before the first tick"),
  forever: switchFlag("Run until stopped, by Ctrl-C or from the page"),
  "live-output": listFlag("POPULATION[@[HOST:]PORT]: send its spikes as EIEIO; may be repeated", (texts) =>
    texts.map((text) => parseEndpoint("--live-output", text)),
  ),
  "live-input": listFlag("POPULATION[@PORT]: take its spikes or rates as EIEIO; may be repeated", (texts) =>
    texts.map(parseInput),
  ),
  "live-key": listFlag("POPULATION=KEY: the EIEIO key of its first neuron; may be repeated", (texts) =>
    Object.fromEntries(texts.map(parseKey)),
  ),
  notify: listFlag(
    "[HOST:]PORT of a client of sPyNNaker's handshake, usually 19999; may be repeated",
    (texts) => texts.map((text) => parseAddress("--notify", text)),
  ),
  listen: textFlag("listen", "Address for the page and live input (default: 127.0.0.1, this computer alone)"),
};

export interface LiveArguments {
  live?: boolean;
  livePort?: number;
  paused?: boolean;
  forever?: boolean;
  liveOutput?: UdpOptions["outputs"];
  liveInput?: UdpOptions["inputs"];
  liveKey?: UdpOptions["keys"];
  notify?: UdpOptions["notify"];
  listen?: string;
}

export function usesUdp({ liveOutput, liveInput, notify }: LiveArguments): boolean {
  return (liveOutput ?? liveInput ?? notify) !== undefined;
}

/** The run options that the live flags imply. What listens outside expects the board's pace. */
export function liveRunOptions(args: LiveArguments & Pick<RunOptions, "time" | "paced">): RunOptions {
  const clashes: [unknown, string, string][] = [
    [
      args.forever && args.time !== undefined,
      "--forever",
      "a run with --time has an end. Give one of the two.",
    ],
    [args.paused && !args.live, "--paused", "only the page can resume the run. Add --live."],
    [args.livePort && !args.live, "--live-port", "is the page's port. Add --live."],
    [args.liveKey && !usesUdp(args), "--live-key", "nothing uses it. Add --live-output or --live-input."],
    [args.listen && !args.live && !usesUdp(args), "--listen", "nothing listens. Add --live or --live-input."],
  ];
  for (const [clash, flag, problem] of clashes) if (clash) throw new InputError(flag, problem);
  return { paced: args.paced ?? usesUdp(args), ...(args.forever && { time: Number.POSITIVE_INFINITY }) };
}
