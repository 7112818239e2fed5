import type { Simulation } from "@vspin/simulator";
import { COMMANDS, decodePacket, type Events } from "./eieio.ts";
import type { Input } from "./plan.ts";

/** A rate travels as an unsigned number with 16 fractional bits. */
const RATE_UNIT_HZ = 2 ** -16;

/** A spike or, with `rateHz`, a new rate. */
interface InputEvent {
  neuron: number;
  tick?: number;
  rateHz?: number;
}

/** A sender may give a neuron's whole key, or its index alone. */
function neuronOf({ key: first, size }: Input, key: number): number {
  if (key >= first && key < first + size) return key - first;
  return key < size ? key : -1;
}

function eventOf({ takes }: Input, { payloads, payloadsAreTimes }: Events, neuron: number, at: number) {
  if (takes === "rates") return { neuron, rateHz: payloads[at] * RATE_UNIT_HZ };
  return payloadsAreTimes && payloads.length > 0 ? { neuron, tick: payloads[at] } : { neuron };
}

/** What an EIEIO packet asks of a population. A packet with any fault is refused whole. */
export function readInput(input: Input, bytes: Buffer): InputEvent[] | { malformed: string } {
  const packet = decodePacket(bytes);
  if ("malformed" in packet) return packet;
  if ("command" in packet) {
    return packet.command === COMMANDS.padding
      ? []
      : { malformed: `it is command ${packet.command}, not events` };
  }
  if (input.takes === "rates" && (packet.payloadsAreTimes || packet.payloads.length < packet.keys.length)) {
    return { malformed: "a Poisson source needs a rate as each key's payload" };
  }
  const neurons = packet.keys.map((key) => neuronOf(input, key));
  const stray = packet.keys[neurons.indexOf(-1)];
  if (stray !== undefined) {
    return { malformed: `${JSON.stringify(input.label)} has no neuron with the index or key ${stray}` };
  }
  return neurons.map((neuron, at) => eventOf(input, packet, neuron, at));
}

/** Spikes for the same tick go in together, so that they cannot be split between two ticks. */
export function deliver(simulation: Simulation, population: number, events: InputEvent[]): void {
  const byTick = new Map<number | undefined, number[]>();
  for (const { neuron, tick, rateHz } of events) {
    if (rateHz !== undefined) simulation.setRate(population, neuron, rateHz);
    else if (!byTick.get(tick)?.push(neuron)) byTick.set(tick, [neuron]);
  }
  for (const [tick, neurons] of byTick) simulation.inject(population, neurons, tick);
}
