import type { AbiEntry } from "../../core/contract";
import { sameAddress } from "../../protocol/operations";
import { printable } from "../../base/text";
import { kitError } from "../reasons/kit-errors";
import { type AbiFragment, toFragment } from "./abi";
import { parseFragment } from "./human-abi";
import type { ProjectContract } from "./project";
import { SHIPPED_CONTRACTS } from "./shipped";
import { WELL_KNOWN_FRAGMENTS } from "./well-known";

interface CatalogEntry extends ProjectContract {
  /** Creation code, for the package's own contracts, whose deployed code is not shipped. */
  bytecode?: string;
}

type Fragments = Map<string, AbiFragment>;

const WELL_KNOWN: CatalogEntry = { contractName: "", abi: WELL_KNOWN_FRAGMENTS.map((text) => parseFragment(text)) };
// The compiler ends a contract's code with the hash of its sources.
const SOURCE_HASH = /a2646970667358221220[\da-f]{64}(?=[\da-f]{22}$)/;

/** The project's contracts and the package's own, to look up by code and by selector. */
export class Catalog {
  readonly #entries: CatalogEntry[];
  readonly #fragments = new Map<CatalogEntry, Fragments>();

  /** @param abi The user's own fragments, which belong to no contract in particular. */
  constructor(project: readonly ProjectContract[] = [], abi: readonly AbiEntry[] = []) {
    const usable = project.filter((entry) => typeof entry?.contractName === "string" && Array.isArray(entry.abi));
    const own = usable.map((entry) => ({ ...entry, contractName: printable(entry.contractName, 64) }));
    this.#entries = [{ contractName: "", abi }, ...own, ...SHIPPED_CONTRACTS, WELL_KNOWN];
  }

  /** The contract that has this deployed code, whatever its immutables and libraries are. */
  contractWith(code: string): ProjectContract | undefined {
    if (code === "0x") return undefined;
    const same = this.#entries.find(({ deployedBytecode }) => fits(code, deployedBytecode));
    const hash = SOURCE_HASH.exec(code.slice(-200))?.[0];
    if (same || !hash) return same;
    // A factory holds the code of what it deploys, so the shortest holder is the contract itself.
    const holders = SHIPPED_CONTRACTS.filter(({ bytecode }) => bytecode?.includes(hash));
    return holders.sort((a, b) => a.bytecode!.length - b.bytecode!.length)[0];
  }

  /** The contract that the project deployed at this address. */
  contractAt(address: string): ProjectContract | undefined {
    return this.#entries.find(({ addresses }) => addresses?.some((known) => sameAddress(known, address)));
  }

  /** The error with a selector. The contract's own ABI comes first, since it has the right names for the arguments. */
  error(selector: string, own?: ProjectContract): AbiFragment | undefined {
    return this.#find(`error ${selector}`, own) ?? kitError(selector)?.fragment;
  }

  /** The function with a selector. */
  function(selector: string, own?: ProjectContract): AbiFragment | undefined {
    return this.#find(`function ${selector}`, own);
  }

  /** The event with these topics. Two events of one signature may index different arguments. */
  event(topics: readonly string[], own?: ProjectContract): AbiFragment | undefined {
    return this.#find(`event ${topics[0]} ${topics.length - 1}`, own);
  }

  #find(key: string, own?: CatalogEntry): AbiFragment | undefined {
    for (const entry of own ? [own, ...this.#entries] : this.#entries) {
      if (!this.#fragments.has(entry)) this.#fragments.set(entry, new Map(entry.abi.flatMap(withKey)));
      const found = this.#fragments.get(entry)!.get(key);
      if (found) return found;
    }
    return undefined;
  }
}

function withKey(entry: AbiEntry): [string, AbiFragment][] {
  const fragment = toFragment(entry);
  if (!fragment) return [];
  const { type, selector, inputs } = fragment;
  const topics = type === "event" ? ` ${inputs.filter(({ indexed }) => indexed).length}` : "";
  return [[`${type} ${selector}${topics}`, fragment]];
}

// An artifact has zeros where immutables go, and placeholders for libraries.
function fits(code: string, compiled: unknown): boolean {
  if (typeof compiled !== "string" || compiled.length !== code.length) return false;
  const blank = compiled.replace(/__\$\w{34}\$__/g, "0".repeat(40));
  for (let at = 2; at < code.length; at += 2) {
    const byte = blank.slice(at, at + 2);
    if (byte !== "00" && !code.startsWith(byte, at)) return false;
  }
  return true;
}
