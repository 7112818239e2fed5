import type { RunFile } from "../run-file/reader.ts";
import { csvPieces } from "./csv.ts";
import { jsonPieces } from "./json.ts";
import { type ExportOptions, select } from "./selection.ts";

const BLOCK_CHARACTERS = 2 ** 16;

function* inBlocks(pieces: Iterable<string>): Generator<string> {
  let block = "";
  for (const piece of pieces) {
    block += piece;
    if (block.length < BLOCK_CHARACTERS) continue;
    yield block;
    block = "";
  }
  yield block;
}

/** A saved run as text, in blocks that are made as they are read. */
export function exportRun(file: RunFile, options: ExportOptions): Iterable<string> {
  const pieces = options.format === "csv" ? csvPieces : jsonPieces;
  return inBlocks(pieces(file, select(file, options)));
}
