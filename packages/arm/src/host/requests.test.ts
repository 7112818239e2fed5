import { describe, expect, it } from "vitest";
import { CYCLES_PER_MS } from "../monitor/boot.ts";
import { State } from "../monitor/sark.ts";
import { Code, ETHERNET, Result, wordBytes } from "../monitor/sdp.ts";
import { Requests } from "./requests.ts";

const SECOND = 1000 * CYCLES_PER_MS;
const SEQUENCE = 7;

/** One request has come at time 0, and was offered to a board that is behind the wall clock and does nothing. */
function asked(code, core, states = []) {
  const [toBoard, toHost] = [[], []];
  const board = {
    now: 0,
    census: { version: 0, statesOf: () => states },
    post: { send: (message) => (message.to === ETHERNET ? toHost : toBoard).push(message) },
  };
  const data = wordBytes(code | (SEQUENCE << 16), 16, State.exited, 0);
  const message = { flags: 0x87, tag: 20, to: core, toChip: 0, from: ETHERNET, fromChip: 0, data };
  const requests = new Requests(board);
  requests.add(message, 0, 0);
  requests.handOver(true);
  return { board, requests, message, toBoard, toHost };
}

describe("a host that waits for a slow board", () => {
  it("has its count held until the cores are done, and only once however often it asks", () => {
    const states = [State.exited, State.running];
    const { board, requests, message, toBoard } = asked(Code.count, 0, states);
    requests.add(message, 0, SECOND);
    requests.handOver(true);
    expect(toBoard).toEqual([]);
    states[1] = State.exited;
    board.census.version++;
    requests.handOver(true);
    expect(toBoard).toEqual([message]);
  });

  it("has its count at once if a core has crashed, or when the board has caught up", () => {
    expect(asked(Code.count, 0, [State.error, State.running]).toBoard).toHaveLength(1);
    const { requests, toBoard } = asked(Code.count, 0, [State.running]);
    requests.handOver(false);
    expect(toBoard).toHaveLength(1);
  });

  it("is kept from timing out, by replies to no request, until a core has answered", () => {
    const { requests, message, toHost } = asked(Code.version, 1);
    for (const time of [0.1, 0.5, 0.6, 1]) requests.keepAlive(time * SECOND);
    requests.noteReply(message);
    requests.keepAlive(5 * SECOND);
    expect(toHost.map(({ data }) => [data[0], data[2] + 256 * data[3] === SEQUENCE])).toEqual([
      [Result.busy, false],
      [Result.busy, false],
    ]);
  });

  it("is left to time out where a core would never answer", () => {
    const { board, requests, toHost } = asked(Code.version, 1);
    board.now = 0.2 * SECOND;
    requests.keepAlive(SECOND);
    expect(toHost).toEqual([]);
  });
});
