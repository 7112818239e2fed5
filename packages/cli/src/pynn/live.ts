import type { Network } from "@vspin/network";
import type { SimulationOptions } from "@vspin/simulator";

export interface LiveRequest {
  /** Those whose spikes go out. */
  populations: number[];
  input: boolean;
  udp_outputs: { population: number; host: string; port: number }[];
  udp_inputs: { population: number; port: number; key: number | null }[];
}

/** Live runs keep the board's pace, since the script's threads act by the wall clock. */
export function liveOptions(
  asked: LiveRequest,
  network: Network,
  send: (event: object) => Promise<void>,
): SimulationOptions {
  return {
    paced: true,
    live: {
      populations: asked.populations,
      frameTicks: Math.max(1, Math.round(1 / network.timestepMs)),
      input: asked.input,
      onFrame({ spikes }) {
        if (spikes.length > 0) void send({ event: "spikes", spikes });
      },
    },
  };
}
