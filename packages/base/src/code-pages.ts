import { createRequire } from "node:module";

/** A code page, with the file's first word beyond ASCII as it reads in it. */
interface Reading {
  name: string;
  word: string;
}

/** What the letters of each code page's everyday text look like, in bytes that are read as Latin-1. */
const USUAL_LETTERS: [string, RegExp][] = [
  ["EUC-KR", /[\xb0-\xc8][\xa1-\xfe]|[\xa1-\xa3\xa7][\xa1-\xfe]/g],
  ["GBK", /[\xb0-\xd7][\xa1-\xfe]|[\xa1-\xa3][\xa1-\xfe]/g],
  ["Shift_JIS", /[\x81-\x83\x87-\x98][\x40-\x7e\x80-\xfc]/g],
  ["Big5", /[\xa1-\xc6][\x40-\x7e\xa1-\xfe]/g],
  ["EUC-JP", /[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]/g],
  // Whole words, in one case or with a capital.
  [
    "windows-1251",
    /(?<![\x80-\xff])[\xab(]?([\xc0-\xdf\xa8]?[\xe0-\xff\xb8\xb3\xba\xbf]+|[\xc0-\xdf\xa8]+|[\x96\x97\xb9])\xbb?(?![\x80-\xff])/g,
  ],
];
const OTHER_SCRIPTS = /^(windows-125[1356]|KOI8-R|Shift_JIS|EUC-|GB18030|Big5)/;
/** With this many bytes beyond ASCII, and this confidence out of 100, letter frequencies settle it. */
const SURE = { bytes: 60, confidence: 50 };
const LEAST_USUAL_SHARE = 0.9;
/** The last consonants of most Korean syllables: none, k, n, l, m, p and ng. */
const COMMON_FINALS = [0, 1, 4, 8, 16, 17, 21];

/** A file names no code page, so this is a guess from its words. A second reading follows if it is as good. */
export function codePagesOf(sample: Buffer): Reading[] {
  const words = sample
    .toString("latin1")
    .split(/[\t-\r "',;:]+/)
    .filter((word) => /[\x80-\xff]/.test(word));
  const reading = (name: string): Reading => ({
    name,
    word: new TextDecoder(name).decode(Buffer.from(words[0] ?? "", "latin1")).slice(0, 20),
  });
  // Western words have an accent here and there; those of other scripts have little else.
  const isOtherScript = (word: string) =>
    /[\x80-\xff]{4}|([\x81-\x9f].){2}|^[^a-z\x80-\xff]*([\xa1-\xfe]{2,3})[^a-z\x80-\xff]*$/i.test(word);
  if (!words.some(isOtherScript)) return [reading("windows-1252")];
  const text = ` ${words.join(" ")} `;
  const bytes = text.replace(/[^\x80-\xff]/g, "").length;
  const usual = USUAL_LETTERS.filter(([, letters]) => {
    const left = text.replace(letters, "").replace(/[^\x80-\xff]/g, "").length;
    return left <= (1 - LEAST_USUAL_SHARE) * bytes;
  }).map(([name]) => name);
  if (usual.length === 0 && !/[\x80-\xff]{4}|([\x81-\x9f].){2}/.test(text)) return [reading("windows-1252")];
  if (usual.length === 1 && bytes < SURE.bytes) return [reading(usual[0])];

  const chardet: typeof import("chardet") = createRequire(import.meta.url)("chardet");
  const guesses = chardet
    .analyse(Buffer.from(text, "latin1"))
    .filter(({ name, confidence }) => confidence > 0 && OTHER_SCRIPTS.test(name))
    .map(({ name, confidence }) => ({ name: name === "GB18030" ? "GBK" : name, confidence }));
  const [top, next] = guesses;
  if (
    top &&
    bytes >= SURE.bytes &&
    top.confidence >= SURE.confidence &&
    top.confidence > (next?.confidence ?? 0)
  )
    return [reading(top.name)];
  if (usual.length === 1) return [reading(usual[0])];
  const names = [
    ...new Set([...likeliestFirst(usual, words), ...guesses.map(({ name }) => name), "windows-1252"]),
  ];
  return names.slice(0, 2).map(reading);
}

/** Korean and Chinese share their bytes. Korean words are short, and nearly all their syllables have common endings. */
function likeliestFirst(names: string[], words: string[]): string[] {
  // Cyrillic letters fill the top quarter of the bytes, which the two-byte scripts soon leave.
  if (names.includes("windows-1251") && !words.some((word) => /[\xa1-\xbf]|^[\xc0-\xdf]+$/.test(word)))
    return ["windows-1251", ...names];
  if (!names.includes("EUC-KR") || !names.includes("GBK")) return names;
  const syllables =
    new TextDecoder("EUC-KR").decode(Buffer.from(words.join(""), "latin1")).match(/[가-힣]/g) ?? [];
  // Unicode orders syllables by first consonant, vowel and last consonant, of which there are 28 counting none.
  const rare = syllables.filter(
    (syllable) => !COMMON_FINALS.includes((syllable.charCodeAt(0) - 0xac00) % 28),
  );
  const isKorean = rare.length <= syllables.length / 5 && words.every((word) => word.length <= 16);
  return isKorean ? names : ["GBK", ...names];
}
