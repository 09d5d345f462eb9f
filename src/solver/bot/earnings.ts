import { memo } from "../../base/memo";
import { decodeWords, selectorOf } from "../../protocol/encoding";
import { hasFlag } from "../../protocol/flags";
import { showsCall } from "../venues/atlas/feed";
import { simulateBid } from "../venues/atlas/simulate-bid";
import { type AuctionTerms, knownUserOperation, priceBid, readTerms } from "../venues/atlas/terms";
import type { AtlasAuction, AtlasBid, AtlasVenueOptions } from "../venues/atlas/types";

/** Finds what a call to a solver's strategy earns in an auction. */
export type EarningsSimulator = (
  auction: AtlasAuction,
  call: Pick<AtlasBid, "data" | "value">,
) => Promise<bigint | undefined>;

/** No strategy earns this, so the kit refuses the bid, with an error that holds the earnings. */
const UNPAYABLE_BID = 2n ** 128n;
const BID_NOT_EARNED = selectorOf("BidNotEarned(uint256,uint256)");

/** A simulator for these bidders. It reads a module's terms once: if they change, it only stops finding an answer. */
export function earningsSimulator({ client, modules, bidders }: AtlasVenueOptions): EarningsSimulator {
  const cached = memo<Map<string, AuctionTerms>>(1);
  return async (auction, call) => {
    if (!showsCall(auction)) return undefined;
    const terms = (await cached("terms", () => readTerms(client, modules))).get(auction.control);
    if (!terms || hasFlag(terms.module.callConfig, "exPostBids")) return undefined;
    const { draft } = priceBid(auction, terms, { ...call, bidAmount: UNPAYABLE_BID });
    const [{ signer, contract }] = bidders;
    const bidder = { signer, contract, address: await signer.getAddress() };
    const bid = { ...draft, bidToken: auction.bidToken };
    const { outcome, revert } = await simulateBid(client, knownUserOperation(auction, terms), bidder, bid);
    if (!revert || !outcome.includes("SolverOpReverted")) return undefined;
    return revert.data.startsWith(BID_NOT_EARNED) ? decodeWords(`0x${revert.data.slice(10)}`)[0] : 0n;
  };
}
