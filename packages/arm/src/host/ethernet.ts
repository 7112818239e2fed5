import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { InputError } from "@vspin/base";
import {
  Code,
  commandOf,
  decode,
  ETHERNET,
  encode,
  HEADER_BYTES,
  type Message,
  MOST_DATA,
  NO_REPLY,
  NO_TAG,
  Result,
  replyTo,
  THIS_CHIP,
  WANTS_REPLY,
} from "../monitor/sdp.ts";
import { IpTags, type Peer } from "./ip-tags.ts";

const BOARD_PORT = 17893;
const PADDING = Buffer.alloc(2);
/** The toolchain sends a core's data without waiting, faster than a busy host takes it. */
const RECEIVE_BUFFER_BYTES = 4 << 20;

async function listen(
  address: string,
  port: number,
  onDatagram: (bytes: Buffer, sender: Peer) => void,
): Promise<Socket> {
  const socket = createSocket({ type: "udp4" }, onDatagram);
  try {
    await once(socket.bind(port, address), "listening");
  } catch (error) {
    socket.close();
    throw error;
  }
  // A datagram that cannot be sent is lost, as on a cable.
  socket.on("error", () => undefined);
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // The system allows less, and the toolchain sends again what is lost.
  }
  return socket;
}

/** One board's Ethernet port: its sockets and its IP tags. */
export class Ethernet {
  readonly address: string;
  private readonly chip: number;
  private readonly take: (message: Message) => void;
  private readonly tags = new IpTags();
  /** By port: the board's own, and those of reverse tags. */
  private readonly sockets = new Map<number, Socket>();
  /** Tag commands wait for each other, since opening a port takes a moment. */
  private tagWork = Promise.resolve();

  /** `chip` is the Ethernet chip's address, and `take` gets what arrives for the machine. */
  constructor(address: string, chip: number, take: (message: Message) => void) {
    this.address = address;
    this.chip = chip;
    this.take = take;
  }

  async open(): Promise<void> {
    try {
      this.sockets.set(
        BOARD_PORT,
        await listen(this.address, BOARD_PORT, (bytes, sender) => this.receive(bytes, sender)),
      );
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const problem =
        code === "EADDRINUSE"
          ? "another program has this UDP port. Stop it, or give another --address, such as 127.0.0.2"
          : code === "EADDRNOTAVAIL"
            ? "this host has no such address. Give one of its own with --address; further boards take the next ones"
            : `cannot listen here (${message})`;
      throw new InputError(`${this.address}:${BOARD_PORT}`, `${problem}.`);
    }
  }

  async close(): Promise<void> {
    await this.tagWork;
    for (const socket of this.sockets.values()) socket.close();
    this.sockets.clear();
  }

  private receive(datagram: Buffer, sender: Peer): void {
    const bytes = datagram.subarray(PADDING.length);
    if (bytes.length < HEADER_BYTES || bytes.length > HEADER_BYTES + MOST_DATA) return;
    const message = { ...decode(bytes), fromChip: this.chip };
    // Sent on, it could come straight back, without end.
    if (message.to === ETHERNET) return;
    if (message.tag === NO_TAG && message.flags & WANTS_REPLY) message.tag = this.tags.forSender(sender);
    const command = message.to === 0 ? commandOf(message) : undefined;
    if (command?.code !== Code.ipTag || (message.toChip !== this.chip && message.toChip !== THIS_CHIP)) {
      this.take(message);
      return;
    }
    this.tagWork = this.tagWork.then(async () => {
      const answer = this.tags.obey(command, sender);
      const reply = replyTo(
        { ...message, toChip: this.chip },
        (await this.openReversePorts()) ? answer : Result.rejected,
      );
      if (reply) this.send(reply);
    });
  }

  /** Makes the open ports those of the reverse tags. False if one could not be had; its tag is then cleared. */
  private async openReversePorts(): Promise<boolean> {
    const { sockets, tags } = this;
    for (const [port, socket] of sockets) {
      if (port === BOARD_PORT || tags.reversed.some(([, reverse]) => reverse.port === port)) continue;
      socket.close();
      sockets.delete(port);
    }
    for (const [tag, { port }] of tags.reversed) {
      if (sockets.has(port) || !sockets.has(BOARD_PORT)) continue;
      try {
        sockets.set(
          port,
          await listen(this.address, port, (bytes, sender) => this.receiveReversed(port, bytes, sender)),
        );
      } catch {
        tags.clear(tag);
        return false;
      }
    }
    return true;
  }

  private receiveReversed(port: number, bytes: Buffer, sender: Peer): void {
    const [index] = this.tags.reversed.find(([, reverse]) => reverse.port === port) ?? [];
    const tag = index === undefined ? undefined : this.tags.get(index);
    if (index === undefined || !tag?.reverse || tag.reverse.to === ETHERNET || bytes.length > MOST_DATA)
      return;
    tag.peer = sender;
    const { to, toChip } = tag.reverse;
    this.take({
      flags: NO_REPLY,
      tag: index,
      to,
      toChip,
      from: ETHERNET,
      fromChip: this.chip,
      data: new Uint8Array(bytes),
    });
  }

  send(message: Message): void {
    const tag = this.tags.get(message.tag);
    if (!tag?.peer || tag.peer.port === 0) return;
    tag.count++;
    const bytes = tag.strips ? message.data : Buffer.concat([PADDING, encode(message)]);
    this.sockets.get(tag.reverse?.port ?? BOARD_PORT)?.send(bytes, tag.peer.port, tag.peer.address);
  }
}
