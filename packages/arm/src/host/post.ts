import type { Machine } from "@vspin/machine";
import type { Monitor } from "../monitor/monitor.ts";
import { STAGING, STAGING_BYTES } from "../monitor/sark.ts";
import {
  type Answer,
  BUFFER_BYTES,
  Code,
  type Command,
  chipAddress,
  commandOf,
  DONE,
  ETHERNET,
  type Message,
  Result,
  replyTo,
  THIS_CHIP,
  viewOf,
  wordBytes,
} from "../monitor/sdp.ts";
import type { Census } from "./census.ts";
import { FloodFill } from "./flood-fill.ts";
import type { Method } from "./share.ts";

interface Monitors {
  tell<Name extends Method>(chip: number, method: Name, ...args: Parameters<Monitor[Name]>): void;
  ask<Name extends Method>(
    chip: number,
    method: Name,
    ...args: Parameters<Monitor[Name]>
  ): ReturnType<Monitor[Name]>;
}

/** The kinds of signal. Before SCAMP 4, the second counted cores. */
const [BY_MULTICAST, BY_POINT_TO_POINT, BY_NEIGHBOURS] = [0, 1, 2];
/** A nearest-neighbour packet with command 0 and this at the top of its payload is a signal. */
const SIGNAL_PACKET = 5;
const CHECKSUM_BITS = 0x1fffffff;

export interface Count {
  application: number;
  state: number;
  isOfOneBoard: boolean;
}

/** What a command counts, if it is a count. */
export function countIn({ code, args }: Command): Count | undefined {
  if (code === Code.count) return { application: args[0] & 255, state: args[1], isOfOneBoard: true };
  if (code !== Code.signal || args[0] !== BY_POINT_TO_POINT) return undefined;
  return { application: args[1] & 255, state: (args[1] >> 16) & 15, isOfOneBoard: false };
}

/**
 * Carries messages from chip to chip, and carries out the commands for which monitors would work together. On a board
 * these travel as packets; here they take no time and load no link.
 */
export class Post {
  private readonly machine: Machine;
  private readonly monitors: Monitors;
  private readonly census: Census;
  private readonly toHost: (ethernet: number, message: Message) => void;
  private readonly chipAt: Map<number, number>;
  private readonly floodFill = new FloodFill();

  constructor(machine: Machine, monitors: Monitors, census: Census, toHost: Post["toHost"]) {
    this.machine = machine;
    this.monitors = monitors;
    this.census = census;
    this.toHost = toHost;
    this.chipAt = new Map(machine.chips.map((chip, index) => [chipAddress(chip), index]));
  }

  /** The index of the chip that a message is for, seen from the chip that holds it. */
  destinationOf({ toChip }: Message, at: number): number | undefined {
    return toChip === THIS_CHIP ? at : this.chipAt.get(toChip);
  }

  send(sent: Message, at: number): void {
    const chip = this.destinationOf(sent, at);
    if (chip === undefined) {
      this.reply(sent, Result.noRoute, at);
      return;
    }
    const message = { ...sent, toChip: chipAddress(this.machine.chips[chip]) };
    const command = message.to === 0 ? commandOf(message) : undefined;
    const answer = command && this.obey(command, chip);
    if (answer !== undefined) this.reply(message, answer, chip);
    else if (message.to === ETHERNET) this.toHost(chip, message);
    else this.monitors.tell(chip, "receive", message);
  }

  private reply(request: Message, answer: Answer, at: number): void {
    const reply = replyTo(request, answer);
    if (reply) this.send(reply, at);
  }

  /** To every chip at the same time. */
  signal(word: number): void {
    for (const chip of this.machine.chips.keys()) this.monitors.tell(chip, "signal", word);
  }

  /** None for a command that the chip's own monitor takes. */
  private obey(command: Command, chip: number): Answer | undefined {
    const { code, args, data } = command;
    const count = countIn(command);
    if (count) {
      const states = this.census.statesOf(
        count.application,
        count.isOfOneBoard ? this.machine.chips[chip].ethernet : undefined,
      );
      return wordBytes(states.filter((state) => state === count.state).length);
    }
    switch (code) {
      case Code.signal:
        if (args[0] !== BY_MULTICAST && args[0] !== BY_NEIGHBOURS) return Result.badArgument;
        this.signal(args[1]);
        return DONE;
      case Code.neighbours:
        return this.tellNeighbours(args[0], args[1]);
      case Code.floodData:
        for (const each of this.machine.chips.keys()) this.monitors.tell(each, "write", args[2], data);
        return DONE;
      case Code.linkRead:
      case Code.linkWrite:
        return this.overLink(command, chip);
      case Code.copyAndStart:
        return this.copyAndStart(command, chip);
      // The host's own are served at the Ethernet. From a core, one would let a program reach beyond its board.
      case Code.ipTag:
        return Result.rejected;
      default:
        return undefined;
    }
  }

  private tellNeighbours(key: number, payload: number): Answer {
    if (key >>> 24 === 0 && payload >>> 28 === SIGNAL_PACKET) this.signal(payload);
    else
      for (const [chip, order] of this.floodFill.hear(key, payload, this.machine.chips))
        this.monitors.tell(chip, "start", STAGING, order);
    return DONE;
  }

  private overLink({ code, args: [address, length, link], data }: Command, chip: number): Answer {
    const neighbour = this.machine.chips[chip].links[link];
    if (neighbour === undefined || length > (code === Code.linkRead ? BUFFER_BYTES : data.length))
      return Result.badArgument;
    if (neighbour < 0) return Result.timeOut;
    if (code === Code.linkRead)
      return this.monitors.ask(neighbour, "read", address, length) ?? Result.badArgument;
    return this.monitors.ask(neighbour, "write", address, data.slice(0, length)) ? DONE : Result.badArgument;
  }

  private copyAndStart({ args: [linkAndSum, length, order] }: Command, chip: number): Answer {
    const neighbour = this.machine.chips[chip].links[linkAndSum & 7];
    if (neighbour === undefined || order & 1 || length % 4 !== 0 || length > STAGING_BYTES)
      return Result.badArgument;
    if (neighbour < 0) return Result.timeOut;
    const file = viewOf(this.monitors.ask(neighbour, "read", STAGING, length) as Uint8Array);
    let sum = 0;
    for (let at = 0; at < length; at += 4) sum = (sum + file.readInt32LE(at)) & CHECKSUM_BITS;
    if (linkAndSum >>> 3 !== 0 && linkAndSum >>> 3 !== sum) return Result.badChecksum;
    this.monitors.tell(chip, "write", STAGING, file);
    this.monitors.tell(chip, "start", STAGING, order);
    return DONE;
  }
}
