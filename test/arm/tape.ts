// The board is deterministic, so what the toolchain once sent it can be played to it again, without the toolchain.
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { bootMachine } from "@vspin/machine";
import { Board, type BoardOptions } from "../../packages/arm/dist/host/board.js";
import { serveBoard } from "../../packages/arm/dist/host/server.js";
import { CYCLES_PER_MS } from "../../packages/arm/dist/monitor/boot.js";
import { Signal } from "../../packages/arm/dist/monitor/sark.js";
import { Code, commandOf, ETHERNET, type Message } from "../../packages/arm/dist/monitor/sdp.js";
import { benchFolder } from "../bench/shared/contest.ts";
import { toolchainEnvironment, toolchainPython } from "../pynn/toolchain.ts";

const ADDRESS = `127.3.${(process.pid >> 7) & 255}.${2 * (process.pid & 127) || 1}`;
const configFor = (machine: string) => `[Machine]
machine_name = ${ADDRESS}
version = ${machine.at(-1)}
virtual_board = False
spalloc_server = None
remote_spinnaker_url = None
bmp_names = None
`;
/** Left out of the timed part of a run, at its start and at its end. */
const MARGIN_MS = 20;

interface Sent {
  time: number;
  message: Message;
  at: number;
}

export interface Tape {
  sent: Sent[];
  machine: string;
  runMs: number;
}

type Options = Partial<BoardOptions>;

function releases({ message }: Sent): boolean {
  const command = message.to === 0 ? commandOf(message) : undefined;
  return command?.code === Code.signal && command.args[1] >> 16 === Signal.barrier0;
}

const start = (machine: string, options: Options) =>
  Board.start({ machine: bootMachine({ machine }), ...options }, { ips: [ADDRESS], send() {} });

/** The same messages, without the time in which the board only waited for them. */
async function withoutPauses(sent: Sent[], machine: string): Promise<Sent[]> {
  const board = await start(machine, { threads: 1 });
  return sent.map(({ time, message, at }, index) => {
    const latest = board.now + time - (sent[index - 1]?.time ?? 0);
    while (board.now < latest && board.wakeTime !== Infinity) board.runTo(board.now + board.timing.hostStep);
    // The host would have waited for cores that are late, as they may be under other figures. A tape cannot.
    if (message.to === 0 && commandOf(message)?.code === Code.count)
      board.runTo(board.now + 2 * CYCLES_PER_MS);
    board.post.send(message, at);
    return { time: board.now, message, at };
  });
}

/**
 * The host's messages for `network.py`, up to the signal that starts its run. The usual drive is just over what brings
 * a neuron to its threshold, so that it fires about 7 times a second, and the least input moves its spikes.
 */
export async function recordTape({
  neurons = 256,
  runMs = 100,
  perCore = 256,
  driveNa = 0.751,
  machine = "spinn5",
}): Promise<Tape> {
  const home = benchFolder();
  writeFileSync(join(home, ".spynnaker.cfg"), configFor(machine));
  const server = await serveBoard({ machine: bootMachine({ machine }), address: ADDRESS, threads: 1 });
  const { board } = server;
  const sent: Sent[] = [];
  const send = board.post.send.bind(board.post);
  board.post.send = (message, at) => {
    if (message.from === ETHERNET) sent.push({ time: board.now, message, at });
    send(message, at);
  };
  try {
    const script = fileURLToPath(new URL("network.py", import.meta.url));
    const options = { cwd: home, env: toolchainEnvironment(home), maxBuffer: 2 ** 26 };
    await promisify(execFile)(
      toolchainPython(),
      [script, JSON.stringify({ neurons, runMs, perCore, driveNa })],
      options,
    );
  } finally {
    await server.close();
  }
  return {
    sent: await withoutPauses(sent.slice(0, sent.findLastIndex(releases) + 1), machine),
    machine,
    runMs,
  };
}

/** A board on which the tape's network has begun to run. */
export async function load({ sent, machine }: Tape, options: Options = {}) {
  const board = await start(machine, options);
  for (const { time, message, at } of sent) {
    board.runTo(time);
    board.post.send(message, at);
  }
  board.runTo(board.now + MARGIN_MS * CYCLES_PER_MS);
  return board;
}

export const neuronCores = (board: Board) =>
  board.usage().cores.filter(({ name }) => name.startsWith("IF_curr_exp"));

/** Runs the tape's network. Only the neuron cores' instructions are counted, and all time. */
export async function play(tape: Tape, options: Options) {
  const board = await load(tape, options);
  const total = (field: "instructions" | "packetsReceived") =>
    neuronCores(board).reduce((sum, core) => sum + core[field], 0);
  const [instructions, packets] = [total("instructions"), total("packetsReceived")];
  const started = performance.now();
  board.runTo(board.now + (tape.runMs - 2 * MARGIN_MS) * CYCLES_PER_MS);
  const seconds = (performance.now() - started) / 1000;
  const result = {
    seconds,
    instructions: total("instructions") - instructions,
    packets: total("packetsReceived") - packets,
    chips: new Set(neuronCores(board).map(({ x, y }) => `${x},${y}`)).size,
  };
  await board.threads.close();
  return result;
}
