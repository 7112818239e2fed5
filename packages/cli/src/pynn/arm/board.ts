import { randomInt } from "node:crypto";
import { type BoardServer, type Crash, serveBoard } from "@vspin/arm";
import { InputError } from "@vspin/base";
import type { Machine } from "@vspin/machine";

const ATTEMPTS = 8;

/**
 * The toolchain's port is fixed, so each script needs an address of its own. On Linux all of 127.0.0.0/8 is
 * loopback; elsewhere only the last of these may exist.
 */
function* addresses(): Generator<string> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) yield `127.${randomInt(2, 250)}.${randomInt(256)}.1`;
  yield "127.0.0.1";
}

/** Serves a machine on a loopback address that nothing else uses. */
export async function startBoard(
  machine: Machine,
  threads: number | undefined,
  firmware: string,
  onCrash: (crash: Crash) => void,
): Promise<BoardServer> {
  let refusal: unknown;
  for (const address of addresses()) {
    try {
      return await serveBoard({ machine, address, threads, firmware, onCrash });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal = error;
    }
  }
  throw refusal;
}
