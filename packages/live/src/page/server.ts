import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { ipv4Of, LOOPBACK, listenError } from "../address.ts";
import { refusalOf } from "./guard.ts";

const ACTIONS = ["pause", "resume", "stop"] as const;
export type Action = (typeof ACTIONS)[number];

const MOST_CONNECTIONS = 64;
/** How long the last update may take to leave, before a browser that does not read is cut off. */
const FAREWELL_MS = 250;

const HEADERS = {
  "Cache-Control": "no-store",
  "X-Content-Type-Options": "nosniff",
  // In another site's frame, a click could be steered onto the buttons.
  "Content-Security-Policy": "frame-ancestors 'none'",
};

export interface Site {
  html: string;
  act(action: Action): void;
  /** Receives an open stream of server-sent events. */
  watch(stream: ServerResponse): void;
}

function answer(response: ServerResponse, status: number, text: string, type = "text/plain"): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(text);
}

/** `GET /` is the page, `GET /events` its updates, and `POST /pause`, `/resume` and `/stop` its buttons. */
export class PageServer {
  /** Set once the network is loaded. */
  site: Site | undefined;
  readonly #server: Server = createServer((request, response) => this.#serve(request, response));
  #names: string[] = [];

  async listen(host: string, port: number): Promise<string> {
    const address = await ipv4Of(host, "listen");
    this.#names = ["localhost", host.toLowerCase()];
    this.#server.maxConnections = MOST_CONNECTIONS;
    try {
      await once(this.#server.listen(port, address), "listening");
    } catch (error) {
      throw listenError(
        error,
        { address, port },
        "live page",
        "Use another port, or leave it out for a free one.",
      );
    }
    return `http://${address === "0.0.0.0" ? LOOPBACK : address}:${(this.#server.address() as AddressInfo).port}/`;
  }

  #serve(request: IncomingMessage, response: ServerResponse): void {
    const asked = `${request.method} ${request.url?.split("?")[0]}`;
    const action = ACTIONS.find((name) => asked === `POST /${name}`);
    const refusal = refusalOf(request.headers, this.#names, asked === "GET /");
    if (refusal) {
      answer(response, 403, refusal);
    } else if (!this.site) {
      answer(response.setHeader("Refresh", "1"), 503, "The network is being loaded.");
    } else if (asked === "GET /") {
      answer(response, 200, this.site.html, "text/html");
    } else if (asked === "GET /events") {
      this.site.watch(response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" }));
    } else if (action) {
      this.site.act(action);
      answer(response, 200, "");
    } else {
      answer(response, 404, "There is no such page.");
    }
  }

  async close(): Promise<void> {
    if (!this.#server.listening) return;
    const cutOff = setTimeout(() => this.#server.closeAllConnections(), FAREWELL_MS);
    await once(this.#server.close(), "close");
    clearTimeout(cutOff);
  }
}
