import { keccak256 } from "ethers";
import type { RecordEntry } from "./record/schema";

/** The hash of its sources and settings that solc appends to a contract, under the CBOR key `ipfs` or `bzzr1`. */
const METADATA_HASH =
  /(?<=646970667358221220|65627a7a72315820)[\da-f]{64}(?=(?:6c6578706572696d656e74616cf5)?64736f6c63)/g;

/** The keccak256 of creation code without its metadata hashes, which comments and line ends change. */
export function strippedHash(bytecode: string): string {
  return keccak256(bytecode.toLowerCase().replace(METADATA_HASH, ""));
}

/**
 * Whether `bytecode` is what created an entry, apart from its metadata hashes.
 * @param deployedCode The entry's code on the chain. For an entry with no `strippedHash`, its metadata hashes are put
 * into `bytecode`, which then has the recorded `bytecodeHash` if nothing else differs.
 */
export function isSameProgram(entry: RecordEntry, bytecode: string, deployedCode: string): boolean {
  if (entry.strippedHash !== undefined) return entry.strippedHash === strippedHash(bytecode);
  const recorded = deployedCode.match(METADATA_HASH) ?? [];
  let next = 0;
  const restored = bytecode.toLowerCase().replace(METADATA_HASH, (own) => recorded[next++] ?? own);
  return keccak256(restored) === entry.bytecodeHash;
}
