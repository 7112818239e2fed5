import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

export interface Interrupts {
  /** Aborts at the first Ctrl-C after `arm`. */
  signal: AbortSignal;
  /** Call once there is a run to save. Until then, and at a second Ctrl-C, the process just ends. */
  arm(): void;
  /** The shell's exit status for the signal that came, if one did. */
  status(): number | undefined;
  release(): void;
}

/** A terminal signals the whole process group and npm passes the signal on, so one key press can arrive twice. */
const ECHO_MS = 500;

export function watchInterrupts(): Interrupts {
  const controller = new AbortController();
  let first: { status: number; at: number } | undefined;
  function onSignal(name: (typeof SIGNALS)[number]): void {
    if (first && performance.now() - first.at > ECHO_MS) process.exit(first.status);
    first ??= { status: 128 + constants.signals[name], at: performance.now() };
    controller.abort();
  }
  return {
    signal: controller.signal,
    arm() {
      for (const name of SIGNALS) process.on(name, onSignal);
    },
    status: () => first?.status,
    release() {
      for (const name of SIGNALS) process.off(name, onSignal);
    },
  };
}
