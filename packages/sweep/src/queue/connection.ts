import { InputError } from "@vspin/base";
import { VERSION } from "@vspin/simulator";
import { Redis } from "ioredis";

/** Releases may differ in their results, so each has a queue of its own. */
export const QUEUE_NAME = `vspin-${VERSION}`;

const CONNECT_MS = 3000;
const RECONNECT_MS = 500;

export interface Connection {
  redis: Redis;
  /** The URL without its user and password. */
  name: string;
}

/** Connects to Redis, or says within seconds why not. Once it is up, a lost connection is retried without end. */
export async function connect(url: string): Promise<Connection> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !["redis:", "rediss:"].includes(parsed.protocol) || parsed.hostname === "") {
    throw new InputError(
      "--queue",
      "expected the address of a Redis server. Write redis://HOST or redis://HOST:PORT.",
    );
  }
  const name = `${parsed.protocol}//${parsed.host}`;
  const redis = new Redis(url, {
    maxRetriesPerRequest: null,
    connectTimeout: CONNECT_MS,
    disconnectTimeout: 100,
    retryStrategy: () => RECONNECT_MS,
  });
  const failure = await new Promise<string | undefined>((resolve) => {
    setTimeout(resolve, CONNECT_MS, `no answer in ${CONNECT_MS / 1000} s`).unref();
    redis.on("error", (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
    redis.ping().then(
      () => resolve(undefined),
      (error: Error) => resolve(error.message),
    );
  });
  if (failure === undefined) return { redis, name };
  redis.disconnect();
  const cure = /NOAUTH|WRONGPASS/.test(failure)
    ? "Give the password, as in redis://:PASSWORD@HOST."
    : "Check the address, and that redis-server is running there.";
  throw new InputError("--queue", `cannot reach ${name} (${failure}). ${cure}`);
}
