import { once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "@vspin/base";
import type { Machine } from "@vspin/machine";
import { NEVER } from "../chip/timing.ts";
import type { Profile } from "../debug/profiler.ts";
import { parseAplx } from "../monitor/aplx.ts";
import { CYCLES_PER_MS } from "../monitor/boot.ts";
import type { CorePlace, CoreUsage } from "../monitor/reports.ts";
import { Signal, STAGING, STAGING_BYTES, State } from "../monitor/sark.ts";
import { Code, chipAddress, coreOf, type Message, viewOf } from "../monitor/sdp.ts";
import { Board, type BoardOptions, type Usage } from "./board.ts";
import { chipOfCore, identitiesOf } from "./layout.ts";

/** The first application that host tools give out. */
const APPLICATION = 16;
const SLICE_MS = 20;
/** As much as a chip's IOBUF could hold. */
const MOST_PRINTED = 8 << 20;
const ENDED: number[] = [State.exited, State.error];

export interface ExecOptions extends BoardOptions {
  /** The bytes of an APLX file, and its name for messages. */
  program: Uint8Array;
  name: string;
  cores: CorePlace[];
  /** Of board time. */
  timeMs: number;
  signal?: AbortSignal;
}

export interface ExecResult {
  /** `printed` is what went to `IO_STD`. */
  cores: (CoreUsage & { iobuf: string; printed: string })[];
  routers: Usage["routers"];
  profiles: Profile[];
  /** The ITCM as the program fills it. */
  itcm: Uint8Array | undefined;
  /** `asleep`: cores have not ended, but nothing could wake them. */
  ending: "ended" | "asleep" | "time" | "interrupted";
  boardMs: number;
  threads: number;
  runS: number;
}

function checkProgram({ program, name }: ExecOptions): void {
  if (viewOf(program).toString("latin1", 0, 4) === "\x7fELF")
    throw new InputError(name, "this is an ELF file. Give the .aplx file that the build makes from it.");
  const aplx = program.length === 0 ? "it is empty" : parseAplx(program, program.length);
  if (typeof aplx === "string")
    throw new InputError(name, `this is no sound APLX file: ${aplx}. Build or copy it again.`);
  if (program.length > STAGING_BYTES)
    throw new InputError(
      name,
      `it has ${program.length} bytes, and a board takes APLX files of up to ${STAGING_BYTES}.`,
    );
}

/** For each chip that has any, by index, a bit for each core. */
function masksOf(machine: Machine, cores: CorePlace[]): Map<number, number> {
  const identities = identitiesOf(machine, []);
  const masks = new Map<number, number>();
  for (const core of cores) {
    const chip = chipOfCore(machine, identities, core, "--cores");
    masks.set(chip, (masks.get(chip) ?? 0) | (1 << core.p));
  }
  return masks;
}

/** Loads one program onto cores and runs it, as fast as the host can. Barriers are released when all have reached them. */
export async function execProgram(options: ExecOptions): Promise<ExecResult> {
  checkProgram(options);
  const masks = masksOf(options.machine, options.cores);
  const printed = new Map<number, string>();
  const keyOf = (chip: number, core: number) => 32 * chip + core;
  function hear(_: number, { data, from, fromChip }: Message): void {
    const key = keyOf(fromChip, coreOf(from));
    const before = printed.get(key) ?? "";
    if (data[0] === Code.print && before.length < MOST_PRINTED)
      printed.set(key, before + viewOf(data).toString("utf8", 4));
  }
  const board = await Board.start(options, { ips: [], send: hear });
  try {
    const file = new Uint8Array(4 * Math.ceil(options.program.length / 4));
    file.set(options.program);
    for (const [chip, mask] of masks) {
      board.threads.tell(chip, "write", STAGING, file);
      board.threads.tell(chip, "start", STAGING, (APPLICATION << 24) | mask);
    }
    board.target?.stopAtStart();
    const startedAt = performance.now();
    const ending = await run(board, options);
    const runS = (performance.now() - startedAt) / 1000;
    const { cores, routers } = board.usage();
    const chipOf = (core: CorePlace) =>
      options.machine.chips.findIndex(({ x, y }) => x === core.x && y === core.y);
    const withText = cores.map((core) => {
      return {
        ...core,
        iobuf: board.ask(chipOf(core), "iobuf", core.p),
        printed: printed.get(keyOf(chipAddress(core), core.p)) ?? "",
      };
    });
    return {
      cores: withText,
      routers,
      profiles: board.profiles(),
      itcm: cores[0] && board.ask(chipOf(cores[0]), "itcmOf", cores[0].p),
      ending,
      boardMs: board.now / CYCLES_PER_MS,
      threads: board.threads.count,
      runS,
    };
  } finally {
    await board.close(board.census.statesOf(APPLICATION).includes(State.error) ? 1 : 0);
  }
}

async function run(board: Board, { timeMs, signal }: ExecOptions): Promise<ExecResult["ending"]> {
  const { hostStep, window } = board.timing;
  const end = Math.max(1, Math.ceil((timeMs * CYCLES_PER_MS) / window)) * window;
  for (let seen = 0, sliceEnd = 0; board.now < end; ) {
    if (board.wakeTime === NEVER) return "asleep";
    const stepEnd = Math.min(end, (Math.floor(board.wakeTime / hostStep) + 1) * hostStep);
    for (board.runTo(stepEnd); board.target && board.isStopped; board.runTo(stepEnd)) {
      // Only an abort rejects this, and that is seen next.
      await once(board.target, "resumed", { signal }).catch(() => undefined);
      if (signal?.aborted) return "interrupted";
    }
    if (board.census.version !== seen) {
      seen = board.census.version;
      const going = board.census.statesOf(APPLICATION).filter((state) => !ENDED.includes(state));
      if (going.length === 0) return "ended";
      for (const barrier of ["barrier0", "barrier1"] as const)
        if (going.every((state) => state === State[barrier]))
          board.post.signal((Signal[barrier] << 16) | 0xff00 | APPLICATION);
    }
    if (performance.now() < sliceEnd) continue;
    await nextTurn();
    if (signal?.aborted) return "interrupted";
    sliceEnd = performance.now() + SLICE_MS;
  }
  return "time";
}
