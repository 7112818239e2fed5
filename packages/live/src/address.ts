import { lookup } from "node:dns/promises";
import { InputError } from "@vspin/base";

export const LOOPBACK = "127.0.0.1";

export interface Address {
  address: string;
  port: number;
}

/** Looked up once, so that no packet waits for a name server. A board speaks only IPv4. */
export async function ipv4Of(host: string, place: string): Promise<string> {
  try {
    return (await lookup(host, { family: 4 })).address;
  } catch {
    throw new InputError(place, `cannot find the host ${JSON.stringify(host)}. Give its IPv4 address.`);
  }
}

/** Turns a refusal to listen into advice. `cure` is what to do about a port that is taken. */
export function listenError(
  error: unknown,
  { address, port }: Address,
  place: string,
  cure: string,
): unknown {
  const problem = new Map([
    ["EADDRINUSE", `another program is using it. ${cure}`],
    ["EACCES", "permission is denied. Use a port above 1023."],
    ["EADDRNOTAVAIL", "this computer has no such address. Listen on one of its own."],
  ]).get((error as NodeJS.ErrnoException).code ?? "");
  return problem ? new InputError(place, `cannot listen on ${address}:${port}: ${problem}`) : error;
}
