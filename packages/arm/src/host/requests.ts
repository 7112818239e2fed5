import { CYCLES_PER_MS } from "../monitor/boot.ts";
import { State } from "../monitor/sark.ts";
import { commandOf, coreOf, type Message, Result, replyTo, viewOf, WANTS_REPLY } from "../monitor/sdp.ts";
import type { Board } from "./board.ts";
import { type Count, countIn } from "./post.ts";

interface Request {
  message: Message;
  /** The index of the Ethernet chip that it came to. */
  at: number;
  count: Count | undefined;
  /** In board time, by the wall clock. */
  cameAt: number;
  answeredAt: number;
}

const MOST_WAITING = 1 << 15;
/** A count is held no longer than this much board time, which is the toolchain's longest wait. */
const LONGEST_HOLD = 10_000 * CYCLES_PER_MS;
/** The toolchain asks again after a second without a datagram. */
const KEEP_ALIVE = 400 * CYCLES_PER_MS;
/** A request that the board has had for this long will get no reply, and its host should time out as it would. */
const LONGEST_REPLY = 100 * CYCLES_PER_MS;
const FAILED: number[] = [State.error, State.watchdog];

/** A request and its reply have the same tag and sequence number. */
const keyOf = ({ tag, data }: Message) => (tag << 16) | (data[3] << 8) | data[2];

/**
 * What the host has sent, until the board has answered it. The host waits by the wall clock, and gives up on cores that are
 * not done in time. So while the board is behind that clock, a count of cores is held until they are done; and a host
 * that has waited long is sent a reply to no request, which it passes over, and which starts its time-out again.
 */
export class Requests {
  private readonly board: Board;
  private waiting: Request[] = [];
  private held: Request[] = [];
  /** Handed over, and not yet answered. */
  private readonly open = new Map<number, { request: Request; handedAt: number }>();
  private checkedVersion = -1;

  constructor(board: Board) {
    this.board = board;
  }

  get isAnyWaiting(): boolean {
    return this.waiting.length > 0;
  }

  add(message: Message, at: number, wallTime: number): void {
    const isRetryOf = (other: Request) =>
      other.message.tag === message.tag &&
      other.message.toChip === message.toChip &&
      viewOf(message.data).equals(other.message.data);
    const wantsReply = (message.flags & WANTS_REPLY) !== 0;
    if (this.waiting.length + this.held.length >= MOST_WAITING) return;
    if (wantsReply && (this.held.some(isRetryOf) || this.waiting.some(isRetryOf))) return;
    const command = message.to === 0 && wantsReply ? commandOf(message) : undefined;
    this.waiting.push({
      message,
      at,
      count: command && countIn(command),
      cameAt: wallTime,
      answeredAt: wallTime,
    });
  }

  /** Hands over what a board could take in one step: any commands, but only one message for a core. */
  handOver(isBehind: boolean): void {
    const { board, waiting } = this;
    const last = waiting.findIndex(({ message }) => coreOf(message.to) !== 0);
    for (const request of waiting.splice(0, last < 0 ? waiting.length : last + 1)) {
      if (request.count) {
        this.held.push(request);
        this.checkedVersion = -1;
        continue;
      }
      if (request.message.flags & WANTS_REPLY)
        this.open.set(keyOf(request.message), { request, handedAt: board.now });
      board.post.send(request.message, request.at);
    }
    const isOverdue = ({ cameAt }: Request) => board.now >= cameAt + LONGEST_HOLD;
    if (
      this.held.length === 0 ||
      (isBehind && this.checkedVersion === board.census.version && !isOverdue(this.held[0]))
    )
      return;
    this.checkedVersion = board.census.version;
    this.held = this.held.filter((request) => {
      const isHeld = isBehind && !isOverdue(request) && !this.isSettled(request.count as Count);
      if (!isHeld) board.post.send(request.message, request.at);
      return isHeld;
    });
  }

  private isSettled({ application, state }: Count): boolean {
    const states = this.board.census.statesOf(application);
    return states.every((each) => each === state) || [state, ...states].some((each) => FAILED.includes(each));
  }

  noteReply(message: Message): void {
    this.open.delete(keyOf(message));
  }

  keepAlive(wallTime: number): void {
    const requests = [...this.held, ...this.waiting.slice(0, 64)];
    for (const [key, { request, handedAt }] of this.open) {
      if (this.board.now - handedAt < LONGEST_REPLY) requests.push(request);
      else this.open.delete(key);
    }
    for (const request of requests) {
      const reply = wallTime - request.answeredAt >= KEEP_ALIVE && replyTo(request.message, Result.busy);
      if (!reply) continue;
      request.answeredAt = wallTime;
      reply.data[3] ^= 0x80;
      this.board.post.send(reply, request.at);
    }
  }
}
