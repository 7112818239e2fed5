import type { NodeType } from "../graph.ts";
import { vectorConstant } from "./instructions.ts";

/**
 * A module's vector constants, as globals that each function reads into locals on entry. Given the numbers themselves,
 * V8 builds them again at every use, in three instructions; newer versions do so even inside loops.
 */
export class Constants {
  private readonly names = new Map<string, string>();

  /** The expression for a constant. */
  get(type: NodeType, value: number): string {
    const text = vectorConstant(type, value);
    if (Object.is(value, 0)) return text;
    if (!this.names.has(text)) this.names.set(text, `$k${this.names.size}`);
    return `(local.get ${this.names.get(text)})`;
  }

  /** The locals and statements that must open a function with this body. */
  prologue(body: string): string {
    const used = [...this.names.values()].filter((name) => body.includes(`(local.get ${name})`));
    const locals = used.map((name) => `(local ${name} v128)`);
    return [...locals, ...used.map((name) => `(local.set ${name} (global.get ${name}))`)].join(" ");
  }

  /** They are mutable, so that their values are not taken as known. */
  get globals(): string {
    return [...this.names].map(([text, name]) => `(global ${name} (mut v128) ${text})`).join("\n");
  }
}
