import { countOf, formatCount } from "@vspin/base";
import type { PacketCounts, UdpTap } from "@vspin/live";
import { plain } from "../terminal/text.ts";

function named({ label, key }: { label: string; key: number }): string {
  return `${plain(label)} (keys from 0x${key.toString(16)})`;
}

/** What a sender or receiver must be told. */
export function udpLines({ outputs, inputs, clients, listen }: UdpTap["plan"]): string[] {
  return [
    ...outputs.map((output) => `Spikes of ${named(output)} go to ${output.to.address}:${output.to.port}`),
    ...inputs.map((input) => {
      const where = input.port === undefined ? "from notified clients" : `on ${listen}:${input.port}`;
      return `${named(input)} takes ${input.takes} ${where}`;
    }),
    ...clients.map(({ address, port }) => `Waiting for the client at ${address}:${port}`),
  ];
}

export function packetLine({ sent, received }: PacketCounts, inputs: number): string {
  return `Live: ${countOf(sent, "packet")} sent and ${formatCount(received)} received; ${countOf(inputs, "input")} kept for replay.`;
}
