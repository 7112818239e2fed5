import type { Warning } from "@vspin/base";

export interface Sensor {
  width: number;
  height: number;
}

/** Takes a recording's pixel events in the file's order. */
export interface EventSink {
  /** Whether every event counts towards the limit on a list. */
  readonly keepsAll?: boolean;
  /** `position` is the event's number, or its line. Returns what is wrong with the event, if anything. */
  add(stamp: number, x: number, y: number, isOn: boolean, position: number): string | undefined;
}

/** A camera's file, whose format is known and whose events are yet to be read. */
export interface Recording {
  format: string;
  /** Where the file names it. */
  sensor?: Sensor;
  /** Where neither the file nor the user names one. */
  usualSensor?: Sensor;
  /** What one unit of its stamps is, in ms. */
  unitMs: number;
  /** The counts of microseconds at which its clock may wrap, if not 2^31 and 2^32. */
  periodsUs?: number[];
  /** What positions count. */
  counts: "event" | "line";
  /** Streams the events, and returns what it passed over. Text can be read only once. */
  read(sink: EventSink, warnings: Warning[]): string[];
}

export const DVS128: Sensor = { width: 128, height: 128 };
export const CONVERT = "Convert it to text rows of time, x, y and polarity.";

const CAMERAS: [RegExp, Sensor][] = [
  [/DVS128|Tmpdiff128|Davis128/i, DVS128],
  [/Davis208/i, { width: 208, height: 192 }],
  [/Davis240|DVS240|SBret10/i, { width: 240, height: 180 }],
  [/Davis346/i, { width: 346, height: 260 }],
  [/Davis640/i, { width: 640, height: 480 }],
];

export function sensorOf(camera: string): Sensor | undefined {
  return CAMERAS.find(([name]) => name.test(camera))?.[1];
}

/** Whether bytes, read as Latin-1, hold what text does not. */
export function hasControls(text: string): boolean {
  return /[^\t\n\r -\xff]/.test(text);
}
