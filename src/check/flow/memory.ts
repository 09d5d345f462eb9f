import type { Machine } from "./machine";
import { constant, derived, type Value, ZERO } from "./value";

const FREE_POINTER = 0x40n;
// A stand-in for the free memory pointer, so that offsets from it are constants.
const FREE_MEMORY = 1n << 64n;
const MAX_ARGUMENTS = 5;
// All that a function's assembly has put in memory, as one value.
const ALL = "memory";

/** `mstore`, or a copy into memory. */
export function storeWord(m: Machine, offset: Value, value: Value): void {
  m.set(ALL, derived(m.get(ALL), value));
  if (offset.constant === undefined) return;
  m.set(`word:${offset.constant}`, value);
  m.unset(`answer:${offset.constant}`);
}

/** `mload`. A word is known only if a call has just returned it, since stores may overlap. */
export function loadWord(m: Machine, offset: Value): Value {
  if (offset.constant === FREE_POINTER) return m.find(`answer:${FREE_POINTER}`) ?? constant(FREE_MEMORY);
  return m.find(`answer:${offset.constant}`) ?? anyMemory(m, offset);
}

/** A value that is computed from some part of memory. */
export function anyMemory(m: Machine, ...args: Value[]): Value {
  return derived(m.get(ALL), ...args);
}

/** The calldata that a call takes from memory. */
export function readCalldata(m: Machine, offset: Value, size: Value): Value {
  if (size.constant === 0n) return ZERO;
  if (offset.pointsTo) return offset.pointsTo;
  const data = anyMemory(m, offset, size);
  const start = offset.constant;
  if (start === undefined) return data;

  // Compact code stores the selector at the end of an earlier word, and an address without its 12 bytes of padding.
  for (let skipped = 0n; skipped <= 28n; skipped++) {
    const word = m.find(`word:${start - skipped}`)?.constant;
    const selector = word === undefined ? 0n : BigInt.asUintN(32, word >> (8n * (28n - skipped)));
    if (selector === 0n) continue;
    const encoded = Array.from({ length: MAX_ARGUMENTS }, (_, index) => {
      const at = start + 4n + 32n * BigInt(index);
      return m.find(`word:${at}`) ?? m.find(`word:${at + 12n}`) ?? data;
    });
    return { ...data, selector: selector.toString(16).padStart(8, "0"), encoded };
  }
  return data;
}

/** Puts what a call returned in memory. */
export function storeAnswer(m: Machine, offset: Value, size: Value, words: readonly Value[] = []): void {
  if (offset.constant === undefined || size.constant === undefined) return;
  for (let index = 0; index < MAX_ARGUMENTS && BigInt(32 * index) < size.constant; index++) {
    const key = `answer:${offset.constant + BigInt(32 * index)}`;
    if (index < words.length) m.set(key, words[index]);
    else m.unset(key);
  }
}
