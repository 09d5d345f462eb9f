// What the venue finds out about its filler contract.
import { getAddress, Interface } from "ethers";
import { AtlasError } from "../../../base/errors";
import { getCode } from "../../../chain/reads";
import { KINDS, type RouteOptions } from "../../../markets";
import { selectorOf } from "../../../protocol/encoding";
import { FILLER } from "./abi";
import type { Reactors } from "./reactor";

const ROUTE_KINDS = new Interface(["function routeKinds() view returns (uint256)"]);
/** `UniswapXFiller` runs the first three kinds: Uniswap V2, V3 and adapters. */
const BASIC_KINDS = 0b111n;
/** Only code that can read a split raises this error. The selector is odd, so no optimizer stores it shifted. */
const READS_SPLITS = selectorOf("RouteMalformed()").slice(2);

/** The routes that a contract can run, as a request for a route takes them. */
export type RouteLimits = Pick<RouteOptions, "split" | "kinds">;

/** Throws unless the submitter's account owns the filler, and the filler lists every reactor. */
export async function assertFiller(reactors: Reactors, filler: string, listed: string[]): Promise<void> {
  const account = getAddress(reactors.submitter.address);
  const remedy = `Deploy a UniswapXFiller with the owner ${account} and the venue's reactors.`;
  if ((await reactors.read(filler, FILLER, "owner"))?.[0] !== account) {
    throw new AtlasError("WRONG_SIGNER", `${filler} is no UniswapXFiller that ${account} owns.`, remedy);
  }
  for (const reactor of listed) {
    if ((await reactors.read(filler, FILLER, "isListed", reactor))?.[0] === true) continue;
    throw new AtlasError("INVALID_CONFIG", `The filler ${filler} does not list the reactor ${reactor}.`, remedy);
  }
}

/** Asks a filler which routes it runs. `UniswapXFiller` cannot be asked, and runs splits unless it predates them. */
export async function routeLimitsOf(reactors: Reactors, filler: string): Promise<RouteLimits> {
  const [answer, code] = await Promise.all([
    reactors.read(filler, ROUTE_KINDS, "routeKinds"),
    getCode(reactors.rpc, filler),
  ]);
  const mask = answer?.[0] as bigint | undefined;
  return {
    split: mask !== undefined || code.toLowerCase().includes(READS_SPLITS),
    kinds: KINDS.filter((_, index) => (((mask ?? BASIC_KINDS) >> BigInt(index)) & 1n) === 1n),
  };
}
