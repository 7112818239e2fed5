import type { LiveFrame } from "@vspin/emulator";
import { type Network, ticksOf } from "@vspin/network";

/** The frames of a tap that is in no hurry: 50 ms of model time. */
export function slowFrameTicks({ timestepMs }: Network): number {
  return Math.max(1, ticksOf(50, timestepMs));
}

/** A frame's spikes, grouped by tick and population. */
export function* volleysOf({
  spikes,
}: LiveFrame): Generator<{ tick: number; population: number; neurons: number[] }> {
  for (let at = 0; at < spikes.length; ) {
    const [tick, population] = [spikes[at], spikes[at + 1]];
    const neurons: number[] = [];
    for (; spikes[at] === tick && spikes[at + 1] === population; at += 3) neurons.push(spikes[at + 2]);
    yield { tick, population, neurons };
  }
}

/** Over all run steps; Infinity if one has no end. */
export function plannedMs({ steps }: Network): number {
  return steps.reduce((ms, step) => ms + (step.op === "run" ? step.ms : 0), 0);
}
