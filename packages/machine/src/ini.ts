import { InputError, readText } from "@vspin/base";

/** The toolchain's default files describe an option in one of the same name after this mark. */
const DESCRIPTION = "@";

export interface IniOption {
  section: string;
  name: string;
  value: string;
  /** The file and line. */
  place: string;
}

/**
 * The options of a file in the dialect of Python's configparser, in order: `=` or `:` after a name, and values that
 * go on over more deeply indented lines. The INI libraries for Node know neither, and do not report lines.
 */
export function readIni(path: string): IniOption[] {
  const options: IniOption[] = [];
  let section: string | undefined;
  let open: { option: IniOption; indent: number } | undefined;
  for (const [index, raw] of readText(path).split("\n").entries()) {
    const line = raw.split(/(?:^|\s)#|\s;(?!\s*\d+,)/, 1)[0].trim();
    if (line === "" || line.startsWith(";")) continue;
    const place = `${path}: line ${index + 1}`;
    const indent = raw.search(/\S/);
    const separator = line.search(/[=:]/);
    const isHeading = /^\[[^\]]*\]$/.test(line);
    // An option that is indented by mistake still counts, except inside a description.
    const standsAlone = (isHeading || /^\w+\s*=/.test(line)) && !open?.option.name.startsWith(DESCRIPTION);
    if (open && indent > open.indent && !standsAlone) {
      open.option.value += `\n${line}`;
    } else if (isHeading) {
      section = line.slice(1, -1).trim();
      open = undefined;
    } else if (section === undefined) {
      throw new InputError(
        place,
        "this stands before any section. Put [Machine] above it, or # in front of it.",
      );
    } else if (separator < 1) {
      throw new InputError(place, "expected name = value, or a [Section]. Start a comment with #.");
    } else {
      const value = line.slice(separator + 1).trim();
      open = { option: { section, name: line.slice(0, separator).trim(), value, place }, indent };
      options.push(open.option);
    }
  }
  return options.filter(({ name }) => !name.startsWith(DESCRIPTION));
}
