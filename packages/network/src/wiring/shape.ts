import type { Network, Projection } from "../types.ts";

/** The pairs of neurons that a connector chooses among. */
export interface Shape {
  sources: number;
  targets: number;
  /** 1 if a neuron may not connect to itself, else 0: what each neuron's choice is short by. */
  self: number;
}

export function shapeOf(network: Pick<Network, "populations">, projection: Projection): Shape {
  const { pre, post, connector } = projection;
  const barsSelf = pre === post && "allowSelfConnections" in connector && !connector.allowSelfConnections;
  return { sources: network.populations[pre].size, targets: network.populations[post].size, self: +barsSelf };
}
