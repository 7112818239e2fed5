import type { Slice } from "../context.ts";
import type { AppGroup, CoreApp } from "./core-app.ts";

/**
 * A synapse core has no state of its own here. It is charged for the rows of the packets that reach it, and they go
 * into one ring for the whole slice, so that the number of synapse cores cannot change a spike.
 */
export class SynapseGroup implements AppGroup {
  readonly cores: CoreApp[];

  constructor(slices: Slice[]) {
    this.cores = slices.map(({ localCore }) => ({ localCore, update() {} }));
  }

  reset(): void {}
}
