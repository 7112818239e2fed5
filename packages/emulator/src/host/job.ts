import type { Mapping } from "@vspin/mapper";
import type { BoardJob } from "../context.ts";
import type { BoardOptions } from "../types.ts";
import { exchangeBytes } from "./exchange.ts";
import { shareOut } from "./share.ts";

export function jobOf(mapping: Mapping, options: BoardOptions): BoardJob {
  const { seed, arithmetic, timing, timeScaleFactor, exactWeights, paced, queueBytes, trace, live } = options;
  const share = shareOut(mapping, options);
  const shared = (bytes: number): SharedArrayBuffer => new SharedArrayBuffer(bytes);
  return {
    ...{ mapping, seed, arithmetic, timing, timeScaleFactor, exactWeights, paced, queueBytes },
    ...share,
    backendName: options.backend ?? "wasm",
    accounting: !options.withoutAccounting,
    recording: options.onRecording !== undefined,
    packetsOf: options.packets?.populations,
    checkOverflow: options.checkOverflow ?? false,
    trace: trace && { population: trace.population, neuron: trace.neuron },
    frames: live?.onFrame && {
      populations: live.populations,
      frameTicks: live.frameTicks,
      load: new Float32Array(shared(4 * mapping.cores.length)),
    },
    exchange: share.threads > 1 ? shared(exchangeBytes({ mapping, timing, ...share })) : undefined,
  };
}
