// What the monitor, SARK on the cores and the host agree on: addresses, the offsets of fields, and codes.

const SV_BASE = 0xf5007f00;
const inSv = <Name extends string>(offsets: Record<Name, number>) =>
  Object.fromEntries(Object.entries<number>(offsets).map(([name, at]) => [name, SV_BASE + at])) as Record<
    Name,
    number
  >;

/** The addresses of the system variables. */
export const Sv = inSv({
  chip: 0x00,
  size: 0x02,
  debugChip: 0x04,
  isRouted: 0x06,
  ethernetChip: 0x08,
  hardware: 0x0a,
  isEthernetUp: 0x0b,
  clockDividers: 0x0e,
  clockMs: 0x10,
  msOfSecond: 0x18,
  seconds: 0x1c,
  cpuMhz: 0x24,
  memoryMhz: 0x26,
  rootChip: 0x2e,
  leds: 0x30,
  isRoot: 0x40,
  messageBuffers: 0x41,
  systemRamHeap: 0x48,
  sdramHeap: 0x4c,
  iobufBytes: 0x50,
  coreBuffers: 0x54,
  coreBufferWords: 0x58,
  links: 0x65,
  freeMessages: 0x68,
  usedMessages: 0x6c,
  toVirtual: 0x94,
  toPhysical: 0xa8,
  cores: 0xbc,
  placeOnBoard: 0xbe,
  sdramBase: 0xc0,
  systemRamBase: 0xc4,
  staging: 0xc8,
  vcpus: 0xcc,
  systemHeap: 0xd0,
  routerCopy: 0xd4,
  tags: 0xdc,
  freeRoutes: 0xe0,
  applications: 0xe4,
  messages: 0xe8,
  mailboxFlags: 0xec,
  ip: 0xf0,
  fixedRoute: 0xf4,
  version: 0xfc,
});

/** Where the host puts a program before it starts it. */
export const STAGING = 0x67800000;
export const STAGING_BYTES = 0x40000;
export const VCPUS = 0xe5007000;
const VCPU_BYTES = 128;
export const vcpuOf = (core: number): number => VCPUS + VCPU_BYTES * core;

/** Offsets in a core's block. After a crash it begins with r0 to r7, the status, sp and lr. */
export const Vcpu = {
  status: 0x20,
  sp: 0x24,
  lr: 0x28,
  errorCode: 0x2c,
  physical: 0x2d,
  state: 0x2e,
  application: 0x2f,
  inMessage: 0x30,
  outMessage: 0x34,
  inCommand: 0x38,
  outCommand: 0x39,
  name: 0x48,
  iobuf: 0x58,
  version: 0x5c,
  user: 0x70,
} as const;
export const NAME_BYTES = 16;

export const STATE_NAMES =
  "DEAD PWRDN RTE WDOG INIT WAIT SARK RUN SYNC0 SYNC1 PAUSE EXIT 12 13 14 IDLE".split(" ");
export const State = {
  dead: 0,
  poweredDown: 1,
  error: 2,
  watchdog: 3,
  starting: 4,
  running: 7,
  barrier0: 8,
  barrier1: 9,
  exited: 11,
  idle: 15,
} as const;

export const ERROR_NAMES =
  "NONE RESET UNDEF SVC PABT DABT IRQ FIQ VIC ABORT MALLOC DIV0 EVENT SWERR IOBUF ENABLE NULL PKT TIMER API VER".split(
    " ",
  );

export const Signal = { reset: 0, powerDown: 1, stop: 2, barrier0: 4, barrier1: 5, last: 13 } as const;

/** A version as SARK stores it: a byte for each of its three numbers. */
export const versionName = (version: number): string =>
  `${version >> 16}.${(version >> 8) & 255}.${version & 255}`;
