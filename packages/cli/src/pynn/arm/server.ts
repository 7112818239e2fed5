import { createInterface } from "node:readline";
import { reportFailure } from "../../frame/failure.ts";
import type { Launch } from "../launch.ts";
import { abandoned, readLaunch, replyTo } from "../parent.ts";
import { ArmBackend } from "./backend.ts";
import { parseMessage } from "./messages.ts";

/** `packages/pynn/src/vspin_arm/link.py` is the other end, and the only sender. */
interface Request {
  id: number;
  op: Exclude<keyof ArmBackend, "abandon"> | "close";
}

/** Is the board of the Python that started this process, and answers its requests in turn until it leaves. */
export async function serve(): Promise<never> {
  // Ctrl-C reaches Python too, whose toolchain needs the board in order to stop.
  process.on("SIGINT", () => {});
  const backend = new ArmBackend(readLaunch() as Launch, (error) => process.exit(reportFailure(error, true)));

  async function listen(): Promise<void> {
    for await (const line of createInterface({ input: process.stdin })) {
      const request = parseMessage(line) as Request | undefined;
      if (request === undefined) continue;
      const { id, op } = request;
      if (op === "close") return;
      process.stdout.write(`${JSON.stringify(await replyTo(id, () => backend[op](request as never)))}\n`);
    }
  }

  await Promise.race([listen(), abandoned()]);
  await backend.abandon();
  process.exit();
}
