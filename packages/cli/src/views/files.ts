import { formatCount } from "@vspin/base";
import { describeFile, type Network } from "@vspin/network";
import { plain } from "../terminal/text.ts";

const MOST_FILES = 12;

/** What was read from each list and recording. */
export function fileLines({ files = [] }: Network): string[] {
  const unlisted = files.length - MOST_FILES;
  return [
    ...files.slice(0, MOST_FILES).map((file) => plain(describeFile(file))),
    ...(unlisted > 0 ? [`and ${formatCount(unlisted)} more files, which --json lists`] : []),
  ];
}
