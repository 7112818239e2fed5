import { statSync } from "node:fs";
import { extname } from "node:path";
import { chunksOf, InputError } from "@vspin/base";
import { openAedat } from "./aedat.ts";
import { openAedat3 } from "./aedat3.ts";
import { openNmnist } from "./nmnist.ts";
import { CONVERT, hasControls, type Recording, type Sensor } from "./recording.ts";

/** jAER writes all its preferences into the header. */
const START_BYTES = 2 ** 23;

const FOREIGN_FORMATS: [RegExp, string][] = [
  [/^(%.*\n)*% *(evt |format EVT)/i, "a Prophesee EVT file"],
  [/^(%.*\n)*% *Data file containing/i, "a Prophesee DAT file"],
  [/^.HDF\r\n/, "an HDF5 file"],
  [/^.NUMPY/, "a NumPy array file"],
  [/^MATLAB \d/, "a MATLAB file"],
  [/^#ROSBAG/, "a ROS bag"],
  [/^Event Stream/, "an Event Stream file"],
];

/** A recording in a binary format that we can read, or undefined for text. Any other format is refused by name. */
export function openBinary(path: string, sensor?: Sensor): Recording | undefined {
  const start = startOf(path);
  const text = start.toString("latin1", 0, 2 ** 16);
  const refusal = (what: string) =>
    new InputError(path, `this is ${what}, which is not supported. ${CONVERT}`);
  const foreign = FOREIGN_FORMATS.find(([pattern]) =>
    pattern.test(text.slice(0, 4096).replace(/\r\n%/g, "\n%")),
  );
  if (foreign) throw refusal(foreign[1]);
  const version = /^#!AER-DAT(\d{1,9}\.\d{1,9})/.exec(text)?.[1];
  if (version === "3.1") return openAedat3(path, start);
  if (version === "1.0" || version === "2.0") return openAedat(path, start, version, sensor);
  if (version) throw refusal(`AEDAT ${version}`);
  // The other formats have no mark of their own, so they are told by their names and by not being text.
  const extension = extname(path).toLowerCase();
  if (text === "" && extension === ".aedat") return openAedat(path, start, "1.0");
  if (
    /^(\xff\xfe|\xfe\xff)/.test(text) ||
    !hasControls(text.replace(/.$/s, (last) => (last === "\x1a" ? "" : last)))
  )
    return undefined;
  if (/^% [ -~]{4}/.test(text) && text.includes("\0")) throw refusal("a Prophesee DAT or EVT file");
  if (extension === ".bin" || extension === ".bs2") return openNmnist(path, start);
  return extension === ".aedat" || extension === ".dat"
    ? openAedat(path, start, undefined, sensor)
    : undefined;
}

function startOf(path: string): Buffer {
  const pieces: Buffer[] = [];
  let length = 0;
  for (const { bytes } of chunksOf(path)) {
    pieces.push(Buffer.from(bytes));
    length += bytes.length;
    if (length >= START_BYTES || pieces[0][0] !== "#".charCodeAt(0)) break;
  }
  if (!statSync(path).isFile())
    throw new InputError(path, "a recording cannot be read from a pipe. Save it to a file first.");
  return Buffer.concat(pieces);
}
