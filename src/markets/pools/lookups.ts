// What the kinds' lookups share: calls by signature, answers, and the errors of a source that is set up wrongly.
import { AbiCoder, getAddress, type Result } from "ethers";
import { AtlasError } from "../../base/errors";
import { printable } from "../../base/text";
import { selectorOf } from "../../protocol/encoding";
import type { Lookup, Pool, PoolFinder, ProbeCall, ProbeResult } from "../types";

const WORD_LENGTH = 66;

/** A call of `signature`, whose parameters are no tuples. */
export function callOf(to: ProbeCall["to"], signature: string, ...args: unknown[]): ProbeCall {
  const types = signature.slice(signature.indexOf("(") + 1, -1).split(",");
  return { to, data: selectorOf(signature) + (args.length === 0 ? "" : encode(types, args).slice(2)) };
}

export function encode(types: string[], values: unknown[]): string {
  return AbiCoder.defaultAbiCoder().encode(types, values);
}

/** A call's answer, or undefined if it reverted or answered in another shape. */
export function decode(types: string[], { ok, data }: ProbeResult): Result | undefined {
  try {
    return ok ? AbiCoder.defaultAbiCoder().decode(types, data) : undefined;
  } catch {
    return undefined;
  }
}

/** An answer of one word. */
export function numberOf({ ok, data }: ProbeResult): bigint | undefined {
  return ok && data.length === WORD_LENGTH ? BigInt(data) : undefined;
}

/** An answer that is an address other than zero. */
export function addressOf(result: ProbeResult): string | undefined {
  return numberOf(result) ? getAddress(`0x${result.data.slice(-40)}`) : undefined;
}

export function isBelow(tokenA: string, tokenB: string): boolean {
  return BigInt(tokenA) < BigInt(tokenB);
}

export function wrongSource(name: string, cause: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_CONFIG", `The source ${printable(name, 80)} is set up wrongly: ${cause}.`, remedy);
}

/** The error for an address that did not answer as `role`, such as "a Balancer V2 vault". */
export function wrongContract(name: string, address: string, role: string, result: ProbeResult): AtlasError {
  const cause = result.ok && result.data === "0x" ? `no contract answers at ${address}` : `${address} is not ${role}`;
  return wrongSource(name, cause, `Give the address of ${role}, on the chain of the router's provider.`);
}

/** A source's list of pools, each of whose tokens are read once. */
export interface PoolList<Entry> {
  name: string;
  pools: string[];
  /** Checks what the pools share, before them. */
  shared?: Lookup<void>;
  call(pool: string): ProbeCall;
  /** Throws if the pool is of another kind. */
  entryOf(pool: string, result: ProbeResult): Entry;
  /** The pool, if it trades the pair. */
  poolOf(entry: Entry, tokenA: string, tokenB: string, weth: string): Pool | undefined;
}

/** Finds pools in a list. */
export function listFinder<Entry>(list: PoolList<Entry>): PoolFinder {
  const { name, pools, shared = { calls: [], read: () => undefined } } = list;
  const calls = [...shared.calls, ...pools.map((pool) => list.call(pool))];
  let known: Entry[] | undefined;

  function readEntries(results: ProbeResult[]): Entry[] {
    shared.read(results.slice(0, shared.calls.length));
    known = pools.map((pool, index) => list.entryOf(pool, results[shared.calls.length + index]));
    return known;
  }

  return {
    name,
    check: () => ({ calls, read: (results) => void readEntries(results) }),
    find: (tokenA, tokenB, weth) => ({
      calls: known ? [] : calls,
      read(results) {
        const [a, b, wrapper] = [tokenA, tokenB, weth].map((token) => getAddress(token));
        return (known ?? readEntries(results)).flatMap((entry) => list.poolOf(entry, a, b, wrapper) ?? []);
      },
    }),
  };
}
