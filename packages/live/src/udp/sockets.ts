import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import { type Address, LOOPBACK, listenError } from "../address.ts";
import type { PacketCounts } from "../types.ts";

/** Beyond this many packets waiting for the network, more are dropped. */
const MOST_QUEUED = 20_000;
/** Room for a burst while the calling thread is busy. The system may grant less. */
const RECEIVE_BUFFER_BYTES = 2 ** 22;

/** A socket that only sends is still bound, and stays on loopback if its peer is there. */
export function sendingAddress({ address }: Address): Address {
  return { address: address.startsWith("127.") ? LOOPBACK : "0.0.0.0", port: 0 };
}

/** The UDP sockets of one run, and the count of what went through them. */
export class Sockets {
  readonly counts: PacketCounts = { sent: 0, unsent: 0, received: 0, malformed: 0, early: 0, overflowed: 0 };
  /** Why the first of the unsent packets was not sent. */
  sendFailure = "";
  readonly #open: Socket[] = [];
  #queued = 0;
  #onDrained: (() => void) | undefined;

  async bind(at: Address, place: string, cure = "Use another port."): Promise<Socket> {
    const socket = createSocket("udp4");
    this.#open.push(socket);
    try {
      await once(socket.bind(at.port, at.address), "listening");
    } catch (error) {
      throw listenError(error, at, place, cure);
    }
    // What a UDP socket reports later is only that some peer was not listening.
    return socket.on("error", () => undefined);
  }

  listen(socket: Socket, onPacket: (bytes: Buffer, from: RemoteInfo) => void): void {
    try {
      socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
    } catch {
      // Some systems refuse rather than grant less. Their default then holds.
    }
    socket.on("message", (bytes, from) => {
      this.counts.received++;
      onPacket(bytes, from);
    });
  }

  send(socket: Socket, bytes: Buffer, { address, port }: Address): void {
    if (this.#queued >= MOST_QUEUED) {
      this.#countSend("they came faster than the network took them");
      return;
    }
    this.#queued++;
    socket.send(bytes, port, address, (error) => {
      this.#countSend(error?.message);
      if (--this.#queued === 0) this.#onDrained?.();
    });
  }

  #countSend(failure: string | undefined): void {
    this.counts[failure ? "unsent" : "sent"]++;
    this.sendFailure ||= failure ?? "";
  }

  async drained(): Promise<void> {
    if (this.#queued === 0) return;
    await new Promise<void>((resolve) => {
      this.#onDrained = resolve;
    });
  }

  async close(): Promise<void> {
    await this.drained();
    await Promise.all(this.#open.splice(0).map((socket) => once(socket.close(), "close")));
  }
}
