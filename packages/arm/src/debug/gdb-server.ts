import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { InputError } from "@vspin/base";
import { byteText, obeyGdb, PACKET_SIZE, stopReply } from "./gdb-commands.ts";
import type { Target } from "./target.ts";

const LOOPBACK = "127.0.0.1";
const INTERRUPT = "\x03";
/** A whole packet, with its checksum; or any one character that does not begin one. */
const TOKEN = /^(?:\$([^#]*)#(..)|[^$])/s;
/** How long a debugger has to take the last packet. */
const GOODBYE_MS = 500;

const checksumOf = (text: string) =>
  byteText(Buffer.from(text, "latin1").reduce((sum, byte) => sum + byte, 0) & 255);

/** Serves GDB's remote protocol for one core, to one debugger at a time. */
export class GdbServer {
  private readonly target: Target;
  private readonly server = createServer({ noDelay: true }, (socket) => this.accept(socket));
  private readonly onKill: () => void;
  private socket: Socket | undefined;
  private unread = "";
  private lastSent = "";
  /** Whether the debugger waits to hear of a stop. */
  private isWaiting = false;

  constructor(target: Target, onKill: () => void) {
    this.target = target;
    this.onKill = onKill;
    target.on("stopped", () => {
      if (this.isWaiting) this.send(stopReply(target.stop as number));
      this.isWaiting = false;
    });
  }

  /** Gives the port, which the system chooses for 0. */
  async listen(port: number): Promise<number> {
    try {
      await once(this.server.listen(port, LOOPBACK), "listening");
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const problem = code === "EADDRINUSE" ? "another program has this TCP port" : message;
      throw new InputError(
        "--gdb",
        `${LOOPBACK}:${port}: ${problem}. Give another port, or 0 for any free one.`,
      );
    }
    return (this.server.address() as AddressInfo).port;
  }

  /** Tells a waiting debugger the program's exit status. */
  close(status: number): void {
    const { socket } = this;
    if (this.isWaiting) this.send(`W${byteText(status)}`);
    this.socket = undefined;
    this.server.close();
    socket?.setTimeout(GOODBYE_MS, () => socket.destroy()).end();
  }

  private accept(socket: Socket): void {
    socket.on("error", () => undefined);
    if (this.socket) {
      socket.destroy();
      return;
    }
    [this.socket, this.unread, this.lastSent, this.isWaiting] = [socket, "", "", false];
    socket.setEncoding("latin1");
    socket.on("data", (text: string) => this.socket === socket && this.receive(text));
    socket.on("close", () => this.socket === socket && this.hangUp());
    this.target.attach();
  }

  private hangUp(): void {
    this.socket?.end();
    this.socket = undefined;
    this.isWaiting = false;
    this.target.detach();
  }

  private receive(text: string): void {
    this.unread += text;
    for (let token = TOKEN.exec(this.unread); token && this.socket; token = TOKEN.exec(this.unread)) {
      const [whole, packet, checksum] = token;
      this.unread = this.unread.slice(whole.length);
      if (whole === INTERRUPT) this.target.interrupt();
      else if (whole === "-") this.socket.write(this.lastSent, "latin1");
      else if (packet !== undefined) {
        const isSound = checksum.toLowerCase() === checksumOf(packet);
        this.socket.write(isSound ? "+" : "-");
        if (isSound) this.obey(packet);
      }
    }
    if (this.unread.length > 2 * PACKET_SIZE) this.socket?.destroy();
  }

  private obey(packet: string): void {
    if (packet === "k" || packet.startsWith("D")) {
      if (packet === "k") this.onKill();
      else this.send("OK");
      this.hangUp();
      return;
    }
    const reply = obeyGdb(this.target, packet);
    if (reply === undefined) this.isWaiting = true;
    else this.send(reply);
  }

  private send(packet: string): void {
    this.lastSent = `$${packet}#${checksumOf(packet)}`;
    this.socket?.write(this.lastSent, "latin1");
  }
}
