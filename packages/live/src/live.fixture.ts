import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { type Network, parseNetwork } from "@vspin/network";
import { onTestFinished } from "vitest";

/** Their keys start at 0, 0x10000 and 0x20000. Nothing fires unless it is made to. */
export function relay(): Network {
  const synapse = { weight: 25, delay: 1 };
  return parseNetwork(
    {
      timestep_ms: 1,
      populations: [
        { label: "out", size: 100, cell_type: "IF_curr_exp", parameters: { tau_syn_E: 1, tau_refrac: 5 } },
        { label: "in", size: 100, cell_type: "SpikeInjector" },
        { label: "noise", size: 4, cell_type: "SpikeSourcePoisson", parameters: { rate: 0 } },
      ],
      projections: [{ pre: "in", post: "out", connector: { type: "OneToOneConnector" }, synapse }],
      record: [{ population: "out", variables: ["spikes"] }],
      steps: [{ op: "run", ms: 100 }],
    },
    {},
  );
}

export function bytesOf(hex: string): Buffer {
  return Buffer.from(hex.replaceAll(" ", ""), "hex");
}

/** A socket on loopback for one test, and all that it has received. */
export async function peer(): Promise<{ socket: Socket; port: number; got: Buffer[] }> {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  const got: Buffer[] = [];
  socket.on("message", (bytes) => got.push(bytes));
  return { socket, port: socket.address().port, got };
}
