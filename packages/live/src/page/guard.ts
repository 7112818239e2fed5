import type { IncomingHttpHeaders } from "node:http";
import { isIPv4 } from "node:net";

/**
 * Why a request must be refused, if it must. A site can point a name of its own at this computer, so the Host
 * has to be an address or one of `names`. It can also make a browser send requests here, which then carry its Origin.
 */
export function refusalOf(
  headers: IncomingHttpHeaders,
  names: string[],
  isPage: boolean,
): string | undefined {
  const { host = "", origin } = headers;
  const name = host.replace(/:\d+$/, "").toLowerCase();
  if (!isIPv4(name) && !names.includes(name)) return "Open this page at the address that vspin printed.";
  const site = headers["sec-fetch-site"] ?? "none";
  const fromElsewhere = site !== "none" && site !== "same-origin";
  // A link from anywhere may open the page itself.
  if ((origin !== undefined && origin !== `http://${host}`) || (fromElsewhere && !isPage)) {
    return "Other sites may not use this run.";
  }
  return undefined;
}
