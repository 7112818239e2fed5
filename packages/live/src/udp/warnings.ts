import { countOf, type Warning } from "@vspin/base";
import type { PacketCounts } from "../types.ts";

/** One warning for each way in which packets were lost. */
export function packetWarnings(counts: PacketCounts, firstFault: string, sendFailure: string): Warning[] {
  const lost = (count: number, what: string) =>
    `${countOf(count, "live packet was", "live packets were")} ${what}`;
  const { malformed, early, overflowed, unsent } = counts;
  return [
    malformed > 0 && {
      code: "live_packets_malformed",
      message: lost(malformed, `dropped as malformed. The first: ${firstFault}. Correct the sender.`),
    },
    early > 0 && {
      code: "live_packets_early",
      message: lost(early, "dropped while the network was being loaded. Send once the run has started."),
    },
    overflowed > 0 && {
      code: "live_packets_overflowed",
      message: lost(
        overflowed,
        "dropped because too much input was waiting. Send less, and nothing during a pause.",
      ),
    },
    unsent > 0 && {
      code: "live_packets_unsent",
      message: lost(unsent, `not sent: ${sendFailure}. Check the address, or pace the run.`),
    },
  ].filter((warning) => warning !== false);
}
