import type { Socket } from "node:dgram";
import type { Warning } from "@vspin/base";
import type { LiveFrame } from "@vspin/emulator";
import type { Network } from "@vspin/network";
import type { Simulation } from "@vspin/simulator";
import type { Address } from "../address.ts";
import { slowFrameTicks, volleysOf } from "../frames.ts";
import type { PacketCounts, Tap, UdpOptions } from "../types.ts";
import { coreOf, type Database, writeDatabase } from "./database.ts";
import { encodeSpikes } from "./eieio.ts";
import { Handshake } from "./handshake.ts";
import { deliver, readInput } from "./input.ts";
import { type Input, planUdp, type UdpPlan } from "./plan.ts";
import { BOARD_PORT, decodeBoardMessage } from "./sdp.ts";
import { Sockets, sendingAddress } from "./sockets.ts";
import { packetWarnings } from "./warnings.ts";

/** Events taken between two frames. This bounds memory while a run is paused and a sender is not. */
const MOST_UNREAD = 100_000;

/** A run's EIEIO over UDP, both ways, with the handshake for clients that expect it. */
export class UdpTap implements Tap {
  readonly populations: number[];
  readonly frameTicks: number;
  readonly input: boolean;
  /** With the ports that the system chose. */
  readonly plan: UdpPlan;
  readonly #sockets = new Sockets();
  readonly #handshake = new Handshake();
  /** By IP tag. */
  readonly #routes = new Map<number, { socket: Socket; to: Address }>();
  /** By `x,y,p`. */
  readonly #inputAt = new Map<string, Input>();
  #simulation: Simulation | undefined;
  #database: Database | undefined;
  #unread = 0;
  #firstFault = "";

  private constructor(network: Network, plan: UdpPlan) {
    this.plan = plan;
    this.populations = plan.outputs.map(({ population }) => population);
    this.frameTicks = plan.outputs.length > 0 ? 1 : slowFrameTicks(network);
    this.input = plan.inputs.length > 0;
  }

  /** Takes its ports at once, so that one in use is found before the network is built. */
  static async open(network: Network, options: UdpOptions): Promise<UdpTap> {
    const tap = new UdpTap(network, await planUdp(network, options));
    try {
      await tap.#bind();
      return tap;
    } catch (error) {
      await tap.close();
      throw error;
    }
  }

  async #bind(): Promise<void> {
    const { outputs, inputs, clients, listen } = this.plan;
    const sockets = this.#sockets;
    for (const { tag, to } of outputs) {
      this.#routes.set(tag, { socket: await sockets.bind(sendingAddress(to), "live output"), to });
    }
    for (const input of inputs) {
      if (input.port === undefined) continue;
      const socket = await sockets.bind({ address: listen, port: input.port }, "live input");
      input.port = socket.address().port;
      sockets.listen(socket, (bytes) => this.#take(input, bytes));
    }
    if (clients.length === 0) return;
    const cure = "Clients always use this port, so listen on another address, such as 127.0.0.2.";
    const board = await sockets.bind({ address: listen, port: BOARD_PORT }, "notify", cure);
    sockets.listen(board, (bytes, from) => this.#takeWrapped(board, bytes, from));
    for (const client of clients) await this.#handshake.add(sockets, client);
  }

  get counts(): PacketCounts {
    return { ...this.#sockets.counts };
  }

  attach(simulation: Simulation): void {
    this.#simulation = simulation;
    for (const input of this.plan.inputs) this.#inputAt.set(coreOf(simulation.mapping, input).join(), input);
  }

  async beforeRun(ms: number, signal?: AbortSignal): Promise<void> {
    if (this.plan.clients.length === 0 || !this.#simulation) return;
    this.#database?.remove();
    this.#database = await writeDatabase(this.#simulation.mapping, this.plan, ms);
    await this.#handshake.start(this.#database.path, signal);
  }

  onFrame(frame: LiveFrame): void {
    this.#unread = 0;
    if (this.#routes.size === 0) return;
    for (const { tick, population, neurons } of volleysOf(frame)) {
      for (const output of this.plan.outputs) {
        const route = output.population === population && this.#routes.get(output.tag);
        if (!route) continue;
        const keys = neurons.map((neuron) => output.key + neuron);
        for (const packet of encodeSpikes(tick, keys)) this.#sockets.send(route.socket, packet, route.to);
      }
    }
  }

  #take(input: Input, bytes: Buffer): void {
    const events = readInput(input, bytes);
    if ("malformed" in events) {
      this.#refuse(events.malformed);
    } else if (!this.#simulation) {
      this.#sockets.counts.early++;
    } else if (this.#unread >= MOST_UNREAD) {
      this.#sockets.counts.overflowed++;
    } else {
      this.#unread += events.length;
      deliver(this.#simulation, input.population, events);
    }
  }

  #takeWrapped(board: Socket, bytes: Buffer, from: Address): void {
    const message = decodeBoardMessage(bytes);
    if ("malformed" in message) {
      this.#refuse(message.malformed);
    } else if ("data" in message) {
      const core = [message.x, message.y, message.p].join();
      const input = this.#inputAt.get(core);
      if (input) this.#take(input, message.data);
      else this.#refuse(`core ${core} takes no input`);
    } else if (this.#routes.has(message.tag) && from.port > 0) {
      this.#routes.set(message.tag, { socket: board, to: from });
      this.#sockets.send(board, message.reply, from);
    } else {
      this.#refuse(`it asks for the tag ${message.tag}, which no output has, or has no port to answer`);
    }
  }

  #refuse(fault: string): void {
    this.#sockets.counts.malformed++;
    this.#firstFault ||= fault;
  }

  async afterRun(): Promise<void> {
    await this.#sockets.drained();
    await this.#handshake.stop();
  }

  warnings(): Warning[] {
    return [
      ...packetWarnings(this.counts, this.#firstFault, this.#sockets.sendFailure),
      ...this.#handshake.warnings(),
    ];
  }

  async close(): Promise<void> {
    this.#simulation = undefined;
    await this.afterRun();
    await this.#sockets.close();
    this.#database?.remove();
  }
}
