import type { Socket } from "node:dgram";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import type { Warning } from "@vspin/base";
import type { Address } from "../address.ts";
import { COMMANDS, decodePacket, encodeCommand } from "./eieio.ts";
import { type Sockets, sendingAddress } from "./sockets.ts";

/** As long as the toolchain waits. */
const CONFIRMATION_MS = 10_000;
const RETRY_MS = 200;

function tell(socket: Socket, command: number, text?: string): Promise<unknown> {
  return new Promise((resolve) => socket.send(encodeCommand(command, text), resolve));
}

/**
 * Resolves once the client has read the database. A second notice would break the order that a client
 * expects, so it is repeated only when the system reports that nothing was listening.
 */
async function confirmation(socket: Socket, databasePath: string, signal: AbortSignal): Promise<void> {
  await tell(socket, COMMANDS.database, databasePath);
  for (;;) {
    try {
      const packet = decodePacket((await once(socket, "message", { signal }))[0]);
      if ("command" in packet && packet.command === COMMANDS.database) return;
    } catch {
      await setTimeout(RETRY_MS, undefined, { signal });
      await tell(socket, COMMANDS.database, databasePath);
    }
  }
}

/** The toolchain's side of the notification protocol: database, start, stop, and the same again for each run. */
export class Handshake {
  readonly #clients: Socket[] = [];
  readonly #silent = new Set<string>();
  readonly #patienceMs: number;
  #started: Socket[] = [];

  constructor(patienceMs = CONFIRMATION_MS) {
    this.#patienceMs = patienceMs;
  }

  async add(sockets: Sockets, client: Address): Promise<void> {
    const socket = await sockets.bind(sendingAddress(client), "notify");
    socket.connect(client.port, client.address);
    await once(socket, "connect");
    this.#clients.push(socket);
  }

  /** A client that does not confirm in time is still told of the start, as it may only be slow. */
  async start(databasePath: string, interrupt?: AbortSignal): Promise<void> {
    const patience = new AbortController();
    const timer = globalThis.setTimeout(() => patience.abort(), this.#patienceMs);
    const signal = interrupt ? AbortSignal.any([interrupt, patience.signal]) : patience.signal;
    const confirm = (socket: Socket) =>
      confirmation(socket, databasePath, signal).catch(() => {
        const { address, port } = socket.remoteAddress();
        if (patience.signal.aborted) this.#silent.add(`${address}:${port}`);
      });
    await Promise.all(this.#clients.map(confirm));
    clearTimeout(timer);
    this.#started = [...this.#clients];
    await Promise.all(this.#started.map((socket) => tell(socket, COMMANDS.start)));
  }

  async stop(): Promise<void> {
    await Promise.all(this.#started.splice(0).map((socket) => tell(socket, COMMANDS.stop)));
  }

  warnings(): Warning[] {
    return [...this.#silent].map((client) => ({
      code: "live_client_silent",
      message:
        `The client at ${client} did not confirm within ${this.#patienceMs / 1000} s, so the run began without it. ` +
        "Start it first, on this computer, and check its port and its labels.",
    }));
  }
}
