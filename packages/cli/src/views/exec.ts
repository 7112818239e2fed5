import type { ExecResult } from "@vspin/arm";
import { countOf, formatCount, formatNumber, formatSeconds, type Warning } from "@vspin/base";
import { table } from "../terminal/table.ts";
import { plainLines } from "../terminal/text.ts";

const placeOf = ({ x, y, p }: ExecResult["cores"][number]) => `${x},${y},${p}`;

export function execDocument({ cores, ending, boardMs, threads, runS }: ExecResult): object {
  return {
    cores: cores.map(
      ({ x, y, p, name, state, iobuf, printed, instructions, cycles, packetsSent, packetsReceived }) => ({
        ...{ x, y, p, name, state, iobuf, printed, instructions, cycles },
        ...{ packets_sent: packetsSent, packets_received: packetsReceived },
      }),
    ),
    ending,
    board_ms: boardMs,
    host: { threads, run_s: runS },
  };
}

export function execLines({ cores, boardMs, runS }: ExecResult): string[] {
  const texts = cores.flatMap((core) =>
    Object.entries({ IOBUF: core.iobuf, IO_STD: core.printed })
      .filter(([, text]) => text !== "")
      .flatMap(([stream, text]) => [
        `== ${placeOf(core)} ${stream}`,
        plainLines(text.replaceAll("\0", "").trimEnd()),
        "",
      ]),
  );
  const rows = cores.map((core) => [
    ...[placeOf(core), core.state],
    ...[core.instructions, core.cycles, core.packetsSent, core.packetsReceived].map(formatCount),
  ]);
  return [
    ...texts,
    ...table([["Core", "State", "Instructions", "Cycles", "Sent", "Received"], ...rows], "llrrrr"),
    "",
    `${formatNumber(boardMs)} ms of board time in ${formatSeconds(runS)}.`,
  ];
}

export function execWarnings({ cores, routers, ending, boardMs }: ExecResult): Warning[] {
  const warnings: Warning[] = [];
  const going = countOf(cores.filter(({ state }) => state !== "EXIT" && state !== "RTE").length, "core");
  const dropped = routers.reduce((sum, router) => sum + router.dropped, 0);
  if (ending === "time") {
    const message = `${going} had not ended after ${formatNumber(boardMs)} ms of board time. If the program needs longer, raise --time.`;
    warnings.push({ code: "cores_not_ended", message });
  } else if (ending === "asleep") {
    const message = `${going} fell asleep with nothing left to wake it. If it waits for a host, use vspin serve.`;
    warnings.push({ code: "cores_not_ended", message });
  }
  if (dropped > 0) {
    const message = `Routers dropped ${countOf(dropped, "packet")}. Send more slowly, and route only to cores that take packets.`;
    warnings.push({ code: "packets_dropped", message });
  }
  return warnings;
}
