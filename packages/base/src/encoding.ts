import { isUtf8 } from "node:buffer";
import { codePagesOf } from "./code-pages.ts";
import { InputError, type Warning } from "./errors.ts";
import { quoted } from "./format.ts";

type Decode = (bytes: Uint8Array, last: boolean) => string;

const SNIFFED_BYTES = 4096;
const SAMPLE_BYTES = 2 ** 16;
const CURE = "If that is wrong, save the file as UTF-8.";
/** In bytes that are read as Latin-1: the characters of UTF-8 beyond ASCII, or else one stray byte. */
const BEYOND_ASCII =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000})|[\x80-\xff]/g;

/** The decoder that suits a file's first piece, which is all of it if `whole`. */
export function decoderFor(bytes: Uint8Array, whole: boolean, path: string, warnings: Warning[]): Decode {
  const unicode = unicodeOf(bytes, whole, path);
  if (unicode) return decoderOf(unicode);
  const first = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - SNIFFED_BYTES);
  const sample = Buffer.from(bytes.subarray(first, first + SAMPLE_BYTES));
  const doubt = (problem: string) =>
    warnings.push({ code: "encoding_assumed", message: `${path} ${problem} ${CURE}` });
  if (isMostlyUtf8(sample)) {
    doubt("is in UTF-8 but for some bytes, which were read as Windows-1252.");
    return mixedDecoder();
  }
  const [best, rival] = codePagesOf(sample);
  if (rival) {
    const [read, other] = [best, rival].map(({ name, word }) => `${name} (${quoted(word)})`);
    doubt(`names no encoding. It was read as ${read}, but could be ${other}.`);
  }
  return decoderOf(best.name);
}

function decoderOf(encoding: string): Decode {
  const decoder = new TextDecoder(encoding);
  // Always as a stream: some releases of Node otherwise take Windows-1252 for Latin-1.
  return (bytes, last) => decoder.decode(bytes, { stream: true }) + (last ? decoder.decode() : "");
}

function unicodeOf(bytes: Uint8Array, whole: boolean, path: string): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  if (start === "fffe0000" || start === "0000feff") {
    throw new InputError(path, "the file is in UTF-32, which is not supported. Save it as UTF-8.");
  }
  if (start === "504b0304" || start === "d0cf11e0" || start.startsWith("1f8b")) {
    throw new InputError(
      path,
      "this is a workbook or a compressed file. Save it as plain text, such as CSV.",
    );
  }
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  // A piece may end within a character, so it is judged up to its last line break.
  const lines = whole ? bytes : bytes.subarray(0, bytes.lastIndexOf(0x0a) + 1);
  return unmarkedUtf16(bytes.subarray(0, SNIFFED_BYTES)) ?? (isUtf8(lines) ? "utf-8" : undefined);
}

/** Mostly-ASCII text in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  for (const [index, byte] of bytes.entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.max(...zeros) <= bytes.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** Text in a code page is valid UTF-8 here and there by chance, but seldom for whole words. */
function isMostlyUtf8(sample: Buffer): boolean {
  const text = sample.toString("latin1");
  if (text.startsWith("\xef\xbb\xbf")) return true;
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  const invalid = runs.filter((run) => !isUtf8(Buffer.from(run, "latin1")));
  // Western accents and punctuation stand alone, while a two-byte script leaves long runs.
  if (invalid.length < runs.length && invalid.every((run) => run.length === 1)) return true;
  const strays = [...text.matchAll(BEYOND_ASCII)].filter(([, valid]) => !valid).length;
  return strays < 0.15 * runs.join("").length;
}

/** UTF-8 to which an editor has added characters in Windows-1252. */
function mixedDecoder(): Decode {
  const western = decoderOf("windows-1252");
  const strays = Array.from({ length: 128 }, (_, byte) => western(Uint8Array.of(byte + 128), true));
  let unfinished = "";
  return (bytes, last) => {
    const text = unfinished + Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    unfinished = last ? "" : (/[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(text.slice(-3))?.[0] ?? "");
    return text
      .slice(0, text.length - unfinished.length)
      .replace(BEYOND_ASCII, (found, valid) =>
        valid ? Buffer.from(found, "latin1").toString() : strays[found.charCodeAt(0) - 128],
      )
      .replace(/^\ufeff/, "");
  };
}
