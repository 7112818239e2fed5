import { type ServiceStart, serve } from "@vspin/runtime";
import { Channel, type ChannelMemory, Slot } from "./channel.ts";
import { type Call, type Outcome, Share, type ShareJob } from "./share.ts";

/** By worker. */
export type WorkerJob = { share: ShareJob; channel: ChannelMemory }[];
export type Letter = Outcome | { failure: string };

/** Runs a share of the chips, turn by turn, as the leading thread says. */
export class Follower {
  private readonly share: Share;
  private readonly channel: Channel<Letter, Call[]>;

  constructor({ job, thread }: ServiceStart<WorkerJob, never>) {
    this.share = new Share(job[thread].share);
    this.channel = new Channel(job[thread].channel, 1);
    this.channel.send(undefined);
  }

  /** Ends only with the thread. */
  follow(): never {
    const { channel, share } = this;
    const { numbers, barrier } = channel;
    for (let spins = false; ; ) {
      barrier.wait(spins);
      let letter: Letter | undefined;
      try {
        letter = share.turn(numbers[Slot.start], numbers[Slot.end], channel.take());
      } catch (error) {
        letter = { failure: String((error as Error).stack) };
      }
      // A thread that spins through the host's commands only takes the CPU from the toolchain.
      spins = numbers[Slot.spins] === 1 && letter === undefined;
      numbers[Slot.wakeTime] = share.wakeTime;
      channel.send(letter);
    }
  }
}

/** @public For piscina. */
export default serve((start: ServiceStart<WorkerJob, never>) => new Follower(start));
