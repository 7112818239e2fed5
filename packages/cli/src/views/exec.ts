import type { CorePlace, Crash, ExecResult } from "@vspin/arm";
import { countOf, formatCount, formatNumber, formatSeconds, listed, type Warning } from "@vspin/base";
import { crashDocument } from "../arm/crash.ts";
import type { Sources } from "../arm/sources.ts";
import { table } from "../terminal/table.ts";
import { printedLines } from "../terminal/text.ts";

const placeOf = ({ x, y, p }: CorePlace) => `${x},${y},${p}`;

export function execDocument(result: ExecResult, crashes: Crash[], sources: Sources): object {
  const { cores, itcm, ending, boardMs, threads, runS } = result;
  return {
    cores: cores.map((core) => {
      const { x, y, p, name, state, iobuf, printed, instructions, cycles, packetsSent, packetsReceived } =
        core;
      const crash = crashes.findLast((each) => placeOf(each) === placeOf(core));
      return {
        ...{ x, y, p, name, state, iobuf: sources.logOf(itcm, iobuf), printed, instructions, cycles },
        ...{ packets_sent: packetsSent, packets_received: packetsReceived },
        crash: crash && crashDocument(crash, sources),
      };
    }),
    ending,
    board_ms: boardMs,
    host: { threads, run_s: runS },
  };
}

export function execLines({ cores, itcm, boardMs, runS }: ExecResult, sources: Sources): string[] {
  const texts = cores.flatMap((core) =>
    Object.entries({ IOBUF: sources.logOf(itcm, core.iobuf), IO_STD: core.printed })
      .filter(([, text]) => text !== "")
      .flatMap(([stream, text]) => [`== ${placeOf(core)} ${stream}`, ...printedLines(text), ""]),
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

export function execWarnings(
  { cores, itcm, routers, ending, boardMs }: ExecResult,
  sources: Sources,
): Warning[] {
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
  if (sources.elves.length > 0 && !sources.elfOf(itcm)) {
    const message = `${listed(sources.elves.map(({ path }) => path))}: not of the same build as the program, so not used. Build both again.`;
    warnings.push({ code: "elf_of_other_build", message });
  }
  return warnings;
}
