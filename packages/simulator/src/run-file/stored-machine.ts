import { ARITHMETICS } from "@vspin/base";
import type { Machine } from "@vspin/machine";
import { z } from "zod";
import { count, fields, real, warning } from "./stored.ts";

const position = { x: count, y: count };

const chip = fields({
  ...position,
  ethernet: count,
  homeLink: z.int(),
  homeHops: count,
  monitor: z.int(),
  cores: count,
  applicationCores: z.array(count),
  links: z.array(z.int()).length(6),
  sdramBytes: count,
  routingEntries: count,
});

/** A cost that the first run files lack, since nothing in them was charged it. */
const later = z.codec(real.optional(), real, { decode: (cycles) => cycles ?? 0, encode: (cycles) => cycles });

const costs = fields({
  tick: real,
  neuron: z.record(z.string(), real),
  operation: z.record(z.string(), real),
  record: real,
  send: real,
  packet: real,
  pipeline: real,
  row: real,
  word: real,
  plasticRow: real,
  plasticWord: real,
  plasticEvent: real,
  sourceTick: real,
  source: real,
  delayTick: real,
  delayNeuron: real,
  synapseTick: later,
  inputBuffer: later,
  inputWord: later,
  localPacket: later,
  kernelWeight: later,
  denseWeight: later,
  linkPacketsPerS: real,
  boardLinkPacketsPerS: real,
  routerPacketsPerS: real,
  sdramBytesPerS: real,
  detail: z.record(z.string(), z.union([real, z.record(z.string(), real)])).optional(),
});

const power = fields({
  boardWatts: real,
  runWatts: real,
  coreWatts: real,
  waitingShare: real,
  packetJoules: real,
  toolchainBoardWatts: real.nullable(),
  uncertainty: real.nullable(),
  basis: z.string(),
});

const dead = fields({
  chips: z.array(fields(position)),
  cutOff: z.array(fields(position)),
  cores: z.array(fields({ ...position, p: count })),
  links: z.array(fields({ ...position, link: count })),
});

export const storedMachine: z.ZodType<Machine> = fields({
  name: z.string(),
  width: count,
  height: count,
  boards: count,
  maxBoards: count,
  chips: z.array(chip),
  arithmetic: z.enum(ARITHMETICS),
  clockMhz: real,
  dtcmBytes: count,
  costs,
  power: power.nullable(),
  unknown: z.array(z.string()),
  dead,
  warnings: z.array(warning),
});
