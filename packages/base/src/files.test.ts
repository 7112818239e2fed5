import { mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import type { Warning } from "./errors.ts";
import { parseJson } from "./json.ts";
import { readData } from "./read-data.ts";
import { readText, textDecoder } from "./read-text.ts";
import { openSafely, writeFileSafely } from "./write.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "vspin-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe("readText", () => {
  const text = "label: Réseau à 5 µS\nsize: 3\n";
  const wide = (content: string) => Buffer.from(content, "utf16le");

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16 LE", wide(`\ufeff${text}`)],
    ["UTF-16 BE", wide(`\ufeff${text}`).swap16()],
    ["UTF-16 without a mark", wide(text)],
    ["Windows-1252", Buffer.from(text, "latin1")],
    ["CR LF", text.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
  ])("reads %s", (_, content) => expect(readText(saved("a.txt", content))).toBe(text));

  test("reads Cyrillic in Windows-1251", () => {
    const words = "тормозные нейроны коры";
    const bytes = Uint8Array.from(words, (letter) => (letter === " " ? 32 : letter.charCodeAt(0) - 0x350));
    expect(readText(saved("a.txt", bytes))).toBe(words);
  });

  test.each([
    ["흥분성 뉴런", "c8efbad0bcba20b4bab7b1"],
    ["억제", "beefc1a6"],
    ["입력층", "c0d4b7c2c3fe"],
    ["兴奋性神经元", "d0cbb7dcd0d4c9f1beadd4aa"],
    ["输入", "cae4c8eb"],
    ["抑制", "d2d6d6c6"],
    ["输出层", "cae4b3f6b2e3"],
    ["興奮性ニューロン", "8bbb95b190ab836a8385815b838d8393"],
    ["入力", "93fc97cd"],
    ["кора", "eaeef0e0"],
    ["Тормозные нейроны", "d2eef0eceee7edfbe520ede5e9f0eeedfb"],
    ["興奮性神經元", "bfb3bec4a9caafabb867a4b8"],
  ])("reads the lone label %s in its code page, or says that it could be that", (label, hex) => {
    const warnings: Warning[] = [];
    const read = readText(
      saved("a.txt", Buffer.concat([Buffer.from("label: "), Buffer.from(hex, "hex")])),
      warnings,
    );
    if (read !== `label: ${label}`) expect(warnings[0].message).toContain(`("${label.split(" ")[0]}")`);
  });

  test("keeps UTF-8 that has a stray byte, and says so", () => {
    const warnings: Warning[] = [];
    const bytes = Buffer.concat([
      Buffer.from("Réseau, 5 "),
      Buffer.of(0xb5),
      Buffer.from("S, l"),
      Buffer.of(0x92, 0x61),
    ]);
    expect(readText(saved("a.txt", bytes), warnings)).toBe("Réseau, 5 µS, l’a");
    expect(warnings).toMatchObject([{ code: "encoding_assumed" }]);
  });

  test("joins a line end that is split between pieces", () => {
    const decode = textDecoder("a.txt");
    expect(decode(Buffer.from("a\r"), false) + decode(Buffer.from("\nb"), true)).toBe("a\nb");
  });

  test("says what is in the way", () => {
    expect(() => readText(join(folder, "none"))).toThrow("no such file");
    expect(() => readText(folder)).toThrow("this is a folder");
    expect(() => readText(saved("a.xlsx", "PK\x03\x04"))).toThrow("workbook");
    expect(() => readText(saved("a.bin", "some text\0and more"))).toThrow("not a text file");
    const huge = saved("huge.json", "");
    truncateSync(huge, 2 ** 28 + 1);
    expect(() => readText(huge)).toThrow("over the limit of 256 MiB");
  });
});

describe("readData", () => {
  test.each([
    ["a.json", '// note\n{"a": [1.5, 2,], /* "b": 1 */ "c": "x // y", # end\n}'],
    ["a.txt", '{"a": [1.5, 2], "c": "x // y"}'],
    ["a.yaml", "a:\n\t- 1,5\n\t- 2\nc:\u00a0x // y"],
  ])("reads %s as people write it", (name, content) => {
    expect(readData(saved(name, content))).toEqual({ a: [1.5, 2], c: "x // y" });
  });

  test("reads Python's Infinity, and leaves 1,000 undecided", () => {
    expect(readData(saved("a.json", '[-Infinity, "Infinity"]'))).toEqual([-Infinity, "Infinity"]);
    expect(readData(saved("a.yaml", "a: 1,000"))).toEqual({ a: "1,000" });
  });

  const aliases = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`);

  test.each([
    ["a.json", '{\n"a": 1\n"b": 2}', /line 3: this is not valid JSON/],
    ["a.json", '{\n"first": 1,\n"second": True,\n"third": 3}', /line 3: .*unexpected "T"/],
    ["a.json", '{\n"a": 1,5}', /line 2: .*decimals with a point/],
    ["a.json", '{"a": [1,\n2', /line 2: .*cut off/],
    ["a.json", '{"a": 1,\n"a": 2}', /line 2: "a" is given twice/],
    ["a.json", "[".repeat(1e5), /nested more than 64/],
    ["a.json", " \n", /empty/],
    ["a.yaml", "a: 1\na: 2", /line 2: this name is given twice/],
    ["a.yaml", "a: 1\nb: [1, 2", /line 2: .*cut off/],
    ["a.yaml", "a:\n  b: 1\n\tc: 2", /line 3: .*tab/],
    ["a.yaml", "[".repeat(1e5), /nested more than 64/],
    ["a.yaml", `${"- ".repeat(2e4)}1`, /nested more than 64/],
    ["a.yaml", "a: &a [*a]", /nested more than 64/],
    ["a.yaml", `a0: &a0 [1]\n${aliases.join("\n")}`, /alias/],
  ])("refuses a faulty %s (%#)", (name, content, message) => {
    expect(() => readData(saved(name, content))).toThrow(message);
  });
});

describe("writing", () => {
  test("leaves the old file until the commit, and nothing else after it", () => {
    const path = saved("out", "old");
    const file = openSafely(path);
    file.write("new ");
    file.write(Buffer.from("text"));
    expect(readFileSync(path, "utf8")).toBe("old");
    file.commit();
    file.discard();
    expect(readFileSync(path, "utf8")).toBe("new text");
    expect(readdirSync(folder)).toEqual(["out"]);
  });

  test("leaves no trace of a discarded file", () => {
    const file = openSafely(join(folder, "out"));
    file.write("half");
    file.discard();
    expect(readdirSync(folder)).toEqual([]);
  });

  test("finds an unwritable path on opening", () => {
    expect(() => openSafely(join(folder, "none", "out"))).toThrow("cannot write it: there is no such");
    expect(() => writeFileSafely(folder, "")).toThrow("this is a folder");
  });
});

test.each([2, 40])("JSON with a key twice among %i is refused", (count) => {
  const keys = Array.from({ length: count }, (_, i) => `"k${i}": {"k0": "a\\"/,]"}`).join(", /* I, ] */ ");
  expect(Object.values(parseJson(`{${keys}, // ,\n}`, "a.json") as object)).toEqual(
    Array(count).fill({ k0: 'a"/,]' }),
  );
  expect(() => parseJson(`{${keys}, "k1": 0}`, "a.json")).toThrow(/"k1" is given twice/);
});
