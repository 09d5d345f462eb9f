import { from } from "ox/AbiItem";
import type { AbiEntry } from "../../core/contract";

/** Up to the parenthesis that closes the parameters. What follows does not change a selector. */
function declarationOf(text: string): string {
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[()]/g)) {
    depth += mark === "(" ? 1 : -1;
    if (depth === 0) return text.slice(0, index + 1);
  }
  return text;
}

/**
 * A human-readable fragment as ethers, viem or Solidity writes it. It throws on anything else.
 * @param structs Declarations such as `struct Order { uint256 amount; }`, which the fragment may name.
 */
export function parseFragment(text: string, structs: readonly string[] = []): AbiEntry {
  const kind = /^\s*(constructor|receive|fallback)\s*\(/.exec(text)?.[1];
  if (kind) return { type: kind };
  const signature = declarationOf(text.replace(/\s+/g, " ").trim())
    .replace(/\btuple ?\(/g, "(")
    .replace(/ ?\( ?/g, "(")
    .replace(/ (?=[,)])/g, "")
    // Solidity allows `error` as a name, and ox does not.
    .replace(/ error(?=[,)])/g, " error$$");
  const parsed = from([signature, ...structs.map((struct) => struct.trim())] as never, { prepare: false });
  return JSON.parse(JSON.stringify(parsed).replaceAll('"error$"', '"error"')) as AbiEntry;
}
