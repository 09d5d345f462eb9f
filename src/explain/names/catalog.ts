import { ErrorFragment, FunctionFragment, type JsonFragment } from "ethers";
import * as generated from "../../generated";
import { sameAddress } from "../../protocol/operations";
import { printable } from "../../base/text";
import { kitError } from "../reasons/kit-errors";
import type { ProjectContract } from "./project";

interface CatalogEntry extends ProjectContract {
  /** Creation code, for the package's own contracts, whose deployed code is not shipped. */
  bytecode?: string;
}

type Fragments = Map<string, ErrorFragment | FunctionFragment>;

const SHIPPED: CatalogEntry[] = Object.entries(generated as Record<string, Partial<CatalogEntry>>).flatMap(
  ([name, { abi, bytecode }]) => (abi ? [{ contractName: name.replace("__factory", ""), abi, bytecode }] : []),
);
// The compiler ends a contract's code with the hash of its sources.
const SOURCE_HASH = /a2646970667358221220[\da-f]{64}(?=[\da-f]{22}$)/;
const parsed = new Map<string, [string, ErrorFragment | FunctionFragment] | undefined>();

/** The project's contracts and the package's own, to look up by code and by selector. */
export class Catalog {
  readonly #entries: CatalogEntry[];
  readonly #fragments = new Map<CatalogEntry, Fragments>();

  constructor(project: readonly ProjectContract[] = []) {
    const usable = project.filter((entry) => typeof entry?.contractName === "string" && Array.isArray(entry.abi));
    this.#entries = [...usable.map((e) => ({ ...e, contractName: printable(e.contractName, 64) })), ...SHIPPED];
  }

  /** The contract that has this deployed code, whatever its immutables and libraries are. */
  contractWith(code: string): ProjectContract | undefined {
    if (code === "0x") return undefined;
    const same = this.#entries.find(({ deployedBytecode }) => fits(code, deployedBytecode));
    const hash = SOURCE_HASH.exec(code.slice(-200))?.[0];
    if (same || !hash) return same;
    // A factory holds the code of what it deploys, so the shortest holder is the contract itself.
    const holders = SHIPPED.filter(({ bytecode }) => bytecode?.includes(hash));
    return holders.sort((a, b) => a.bytecode!.length - b.bytecode!.length)[0];
  }

  /** The contract that the project deployed at this address. */
  contractAt(address: string): ProjectContract | undefined {
    return this.#entries.find(({ addresses }) => addresses?.some((known) => sameAddress(known, address)));
  }

  /** The error with a selector. The contract's own ABI comes first, since it has the right names for the arguments. */
  error(selector: string, own?: ProjectContract): ErrorFragment | undefined {
    return this.#find(`error ${selector}`, own) ?? kitError(selector)?.fragment;
  }

  /** The name of the function with a selector. */
  functionName(selector: string, own?: ProjectContract): string | undefined {
    return this.#find(`function ${selector}`, own)?.name;
  }

  #find(key: string, own?: CatalogEntry): ErrorFragment | FunctionFragment | undefined {
    for (const entry of own ? [own, ...this.#entries] : this.#entries) {
      if (!this.#fragments.has(entry)) this.#fragments.set(entry, new Map(entry.abi.flatMap(parse)));
      const found = this.#fragments.get(entry)!.get(key);
      if (found) return found;
    }
    return undefined;
  }
}

// Contracts share most of their fragments, and hashing a signature is slow.
function parse(json: JsonFragment): [string, ErrorFragment | FunctionFragment][] {
  if (json?.type !== "error" && json?.type !== "function") return [];
  const key = JSON.stringify([json.type, json.name, json.inputs]);
  if (!parsed.has(key)) {
    try {
      const fragment = json.type === "error" ? ErrorFragment.from(json) : FunctionFragment.from(json);
      parsed.set(key, [`${json.type} ${fragment.selector}`, fragment]);
    } catch {
      // A library's ABI may name types that are not ABI types.
      parsed.set(key, undefined);
    }
  }
  const entry = parsed.get(key);
  return entry ? [entry] : [];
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
