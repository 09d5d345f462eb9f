import { keccak256 } from "ox/Hash";
import type { Rule } from "./input";

const MAX_CACHED = 4_096;
const checksums = new Map<string, string>();

/** An address in one letter case or with a right checksum. It comes out checksummed. */
export const address: Rule<string> = {
  expected: "an address",
  remedy: "Give 0x and 40 hex digits, with a right checksum or in one letter case.",
  read(value) {
    if (typeof value !== "string") return undefined;
    const known = checksums.get(value);
    if (known !== undefined || !/^0x[\da-f]{40}$/i.test(value)) return known;
    const digits = value.slice(2);
    const checksummed = withChecksum(digits.toLowerCase());
    if (/[a-f]/.test(digits) && /[A-F]/.test(digits) && digits !== checksummed.slice(2)) return undefined;
    if (checksums.size >= MAX_CACHED) checksums.clear();
    checksums.set(value, checksummed);
    return checksummed;
  },
};

// EIP-55. ox's own function would add a second cache and its validation to every page.
function withChecksum(digits: string): string {
  const hash = keccak256(new TextEncoder().encode(digits));
  const isUpper = (index: number): boolean => (hash[index >> 1] & (index % 2 === 0 ? 0x80 : 0x08)) !== 0;
  return `0x${Array.from(digits, (digit, index) => (isUpper(index) ? digit.toUpperCase() : digit)).join("")}`;
}
