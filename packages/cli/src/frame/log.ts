export type Log = (message: string, fields?: Record<string, unknown>) => void;

/** JSON lines on standard error under `--verbose`. Otherwise nothing, and pino is never loaded. */
export async function createLog(flags: { verbose?: unknown }): Promise<Log> {
  if (!flags.verbose) return () => {};
  const { pino } = await import("pino");
  const logger = pino({ base: null }, process.stderr);
  return (message, fields = {}) => logger.info(fields, message);
}
