import type { ProcessorCosts } from "../cpu/types.ts";

/** The figures of `machines/chips/spinnaker1.json`, which says what each is. */
export interface Timing extends ProcessorCosts {
  wake: number;
  localBus: number;
  sdramRead: number;
  systemRead: number;
  bridgeWrite: number;
  bufferedWrites: number;
  dmaSetup: number;
  dmaWord: number;
  sdramWord: number;
  corePacket: number;
  corePayload: number;
  routerClock: number;
  routerLatency: number;
  linkPacket: number;
  linkPayloadPacket: number;
  boardLinkPacket: number;
  boardLinkPayloadPacket: number;
  linkBuffer: number;
  coreBuffer: number;
  monitorMessage: number;
  window: number;
  hostStep: number;
}

/** Times are in cycles since the board was made. */
export const NEVER = Number.POSITIVE_INFINITY;
