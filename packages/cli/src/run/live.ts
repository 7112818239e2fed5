import { type PacketCounts, PageTap, simulateTapped, type Tap, UdpTap } from "@vspin/live";
import type { Network } from "@vspin/network";
import type { Run, SimulationOptions } from "@vspin/simulator";
import { createProgressBar } from "../terminal/progress.ts";
import { udpLines } from "../views/live.ts";
import { type LiveArguments, usesUdp } from "./live-flags.ts";

function announce(lines: string[]): void {
  createProgressBar().clear();
  process.stderr.write(`${lines.join("\n")}\n`);
}

/** Runs with the page and the sockets that the flags ask for, and says where they are once they answer. */
async function simulateWithFlags(
  network: Network,
  options: SimulationOptions,
  args: LiveArguments,
): Promise<Run & { packets?: PacketCounts }> {
  const { liveOutput: outputs, liveInput: inputs, liveKey: keys, notify, listen, paused } = args;
  const udp = usesUdp(args)
    ? await UdpTap.open(network, { outputs, inputs, keys, notify, listen })
    : undefined;
  const taps: Tap[] = udp ? [udp] : [];
  const lines = udp ? udpLines(udp.plan) : [];
  try {
    if (args.live) {
      const { livePage } = await import("@vspin/viewer");
      const page = await PageTap.open(network, { html: livePage, listen, port: args.livePort, paused });
      taps.push(page);
      lines.push(`Live page: ${page.url}${paused ? " (press Resume there to start)" : ""}`);
    }
    const onLoaded: SimulationOptions["onLoaded"] = async (simulation) => {
      await options.onLoaded?.(simulation);
      announce(lines);
    };
    const run = await simulateTapped(network, { ...options, onLoaded }, taps);
    return { ...run, packets: udp?.counts };
  } finally {
    await Promise.all(taps.map((tap) => tap.close?.()));
  }
}

/** Stands in for `simulate`. */
export function simulatorFor(args: LiveArguments) {
  return (network: Network, options: SimulationOptions) => simulateWithFlags(network, options, args);
}
