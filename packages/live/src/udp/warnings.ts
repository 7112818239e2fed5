import { countOf, type Warning } from "@vspin/base";
import type { PacketCounts } from "../types.ts";

/** One warning for each way in which packets were lost. */
export function packetWarnings(counts: PacketCounts, firstFault: string, sendFailure: string): Warning[] {
  const losses: [keyof PacketCounts, string][] = [
    ["malformed", `dropped as malformed. The first: ${firstFault}. Correct the sender.`],
    ["early", "dropped while the network was being loaded. Send once the run has started."],
    ["overflowed", "dropped because too much input was waiting. Send less, and nothing during a pause."],
    ["unsent", `not sent: ${sendFailure}. Check the address, or pace the run.`],
  ];
  return losses
    .filter(([kind]) => counts[kind] > 0)
    .map(([kind, what]) => ({
      code: `live_packets_${kind}`,
      message: `${countOf(counts[kind], "live packet was", "live packets were")} ${what}`,
    }));
}
