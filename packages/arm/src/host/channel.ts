import { randomUUID } from "node:crypto";
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { Barrier, barrierBytes } from "@vspin/runtime";

export interface ChannelMemory {
  name: string;
  barrier: SharedArrayBuffer;
  numbers: SharedArrayBuffer;
}

/** What the two sides tell each other in every turn. */
export const Slot = { start: 0, end: 1, wakeTime: 2, spins: 3, hasLetter: 4 } as const;

export function channelMemory(): ChannelMemory {
  return {
    name: randomUUID(),
    barrier: new SharedArrayBuffer(barrierBytes(2)),
    numbers: new SharedArrayBuffer(64),
  };
}

/** Between the leading thread and one worker, which take turns. Neither goes back to its event loop for it. */
export class Channel<Out, In> {
  readonly numbers: Float64Array;
  readonly barrier: Barrier;
  /** Carries what does not fit a few numbers. Unlike a port, it can be opened by name. */
  private readonly letters: BroadcastChannel;

  constructor({ name, barrier, numbers }: ChannelMemory, side: 0 | 1) {
    this.numbers = new Float64Array(numbers);
    this.barrier = new Barrier(barrier, side, 2);
    this.letters = new BroadcastChannel(name);
  }

  /** Hands the turn over. */
  send(letter: Out | undefined): void {
    this.numbers[Slot.hasLetter] = letter === undefined ? 0 : 1;
    if (letter !== undefined) this.letters.postMessage(letter);
    this.barrier.arrive();
  }

  /** What came with the turn. */
  take(): In | undefined {
    return this.numbers[Slot.hasLetter]
      ? receiveMessageOnPort(this.letters as unknown as MessagePort)?.message
      : undefined;
  }

  close(): void {
    this.letters.close();
  }
}
