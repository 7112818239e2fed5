import { CORES_PER_CHIP } from "../chip/device.ts";
import { SYSTEM_CONTROLLER } from "../chip/system-bus.ts";
import { SAFETY_CODE, SET_INTERRUPT } from "../chip/system-controller.ts";
import { MESSAGE_BUFFERS, MESSAGE_OFFSET } from "./boot.ts";
import type { Memory } from "./memory.ts";
import { Sv, Vcpu, vcpuOf } from "./sark.ts";
import { decode, encode, HEADER_BYTES, type Message, MOST_DATA } from "./sdp.ts";

const [EMPTY, MESSAGE, SIGNAL] = [0, 1, 3];
const LENGTH = 4;
/** Left to the cores, whose replies are lost if they find no buffer. */
const SPARE_BUFFERS = 2;

/** Each core's two mailboxes, and the buffers in System RAM that carry messages through them. */
export class Mailboxes {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  get hasMail(): boolean {
    return this.memory.get(Sv.mailboxFlags) !== 0;
  }

  private get usedBuffers(): number {
    return this.memory.get(Sv.usedMessages, 2);
  }

  canTake(core: number): boolean {
    return (
      this.memory.get(vcpuOf(core) + Vcpu.inCommand, 1) === EMPTY &&
      this.usedBuffers + SPARE_BUFFERS < MESSAGE_BUFFERS
    );
  }

  deliver(core: number, message: Message): void {
    const { memory } = this;
    const buffer = memory.get(Sv.freeMessages);
    memory.set(Sv.freeMessages, memory.get(buffer));
    memory.set(Sv.usedMessages, this.usedBuffers + 1, 2);
    const bytes = encode(message);
    memory.set(buffer + LENGTH, bytes.length);
    memory.write(buffer + MESSAGE_OFFSET, bytes);
    this.post(core, MESSAGE, buffer);
  }

  signal(core: number, signal: number): void {
    this.takeBack(vcpuOf(core) + Vcpu.inCommand, vcpuOf(core) + Vcpu.inMessage);
    this.post(core, SIGNAL, signal);
  }

  private post(core: number, command: number, content: number): void {
    this.memory.set(vcpuOf(core) + Vcpu.inMessage, content);
    this.memory.set(vcpuOf(core) + Vcpu.inCommand, command, 1);
    this.interrupt(1 << core);
  }

  interrupt(cores: number): void {
    this.memory.set(SYSTEM_CONTROLLER + SET_INTERRUPT, SAFETY_CODE | cores);
  }

  /** Takes what the cores have sent. */
  collect(): Message[] {
    const { memory } = this;
    const flags = memory.get(Sv.mailboxFlags);
    memory.set(Sv.mailboxFlags, 0);
    const messages: Message[] = [];
    for (let core = 1; core < CORES_PER_CHIP; core++) {
      const buffer =
        flags & (1 << core) && this.takeBack(vcpuOf(core) + Vcpu.outCommand, vcpuOf(core) + Vcpu.outMessage);
      const length = buffer && memory.get(buffer + LENGTH, 2);
      if (length < HEADER_BYTES || length > HEADER_BYTES + MOST_DATA) continue;
      const bytes = memory.read(buffer + MESSAGE_OFFSET, length);
      if (bytes) messages.push(decode(bytes));
    }
    return messages;
  }

  /** Frees the buffers of a core that is stopped. */
  empty(core: number): void {
    const vcpu = vcpuOf(core);
    this.takeBack(vcpu + Vcpu.inCommand, vcpu + Vcpu.inMessage);
    this.takeBack(vcpu + Vcpu.outCommand, vcpu + Vcpu.outMessage);
  }

  /** Empties a mailbox. Gives the buffer that it held, which is now free, or 0. */
  private takeBack(command: number, content: number): number {
    const { memory } = this;
    const buffer = memory.get(command, 1) === MESSAGE ? memory.get(content) : 0;
    memory.set(command, EMPTY, 1);
    if (buffer === 0) return 0;
    memory.set(buffer, memory.get(Sv.freeMessages));
    memory.set(Sv.freeMessages, buffer);
    memory.set(Sv.usedMessages, Math.max(0, this.usedBuffers - 1), 2);
    return buffer;
  }
}
