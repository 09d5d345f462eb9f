import { ZeroAddress } from "ethers";
import { hasFlag } from "../../../protocol/flags";
import type { SolverOperation } from "../../../protocol/operations";
import { toHex, toUint } from "../../../sdk/input";
import type { Skip } from "../../intent";
import type { Simulated } from "../../venue";
import { fundingOf, type Seat } from "./bidders";
import { showsCall } from "./feed";
import type { AtlasClient } from "../../../sdk";
import { rehearse } from "./rehearse";
import { chargesOf, draftOperation, knownUserOperation, type Terms } from "./terms";
import type { AtlasAuction, AtlasBid } from "./types";

/** A bid that lacks only its bidder. */
export interface PreparedBid {
  draft: SolverOperation;
  terms: Terms;
  /** One for each way to fund it. */
  seats: Seat[];
}

/** What `prepareBid` works from. `seats` are in the order in which they should be tried. */
export interface BidRequest {
  client: AtlasClient;
  auction: AtlasAuction;
  terms: Terms;
  seats: Seat[];
  log(event: string, fields: Record<string, unknown>): void;
}

/** Prices a strategy's bid, and simulates it if the user's call is known. */
export async function prepareBid(request: BidRequest, bid: AtlasBid): Promise<Simulated<PreparedBid> | Skip> {
  const { auction, terms } = request;
  const { solverGasLimit, callConfig } = terms.module;
  const draft = draftOperation(auction, terms, {
    bidAmount: toUint(bid?.bidAmount, "The action's bidAmount"),
    data: toHex(bid.data, "The action's data"),
    value: toUint(bid.value ?? 0n, "The action's value"),
    gas: toUint(bid.gas ?? solverGasLimit, "The action's gas"),
  });
  if (draft.gas > solverGasLimit) {
    return {
      skip: "solver-gas",
      detail: `The bid asks for ${draft.gas} gas, and the module allows ${solverGasLimit}.`,
    };
  }
  const seats = showsCall(auction) ? await ableSeats(request, draft) : request.seats;
  if ("skip" in seats) return seats;

  const chainId = Number(auction.chainId);
  const { charge, bond } = chargesOf(auction, terms, draft);
  const costs = [{ chainId, token: ZeroAddress, amount: charge }];
  // An inverted bid is what the solver takes, which its plan counts as a gain.
  if (!hasFlag(callConfig, "invertBidValue")) costs.push({ chainId, token: draft.bidToken, amount: draft.bidAmount });
  return { prepared: { draft, terms, seats }, costs, funding: seats.map((seat) => fundingOf(seat, chainId, bond)) };
}

/** The seats from the first whose simulation passes. */
async function ableSeats(request: BidRequest, draft: SolverOperation): Promise<Seat[] | Skip> {
  const { client, auction, terms, seats } = request;
  const known = knownUserOperation(auction, terms);
  let detail = "";
  for (const [index, seat] of seats.entries()) {
    const { success, result, rejection, outcome } = await rehearse(client, known, seat, draft);
    if (success) return seats.slice(index);
    if (result !== "SolverSimFail") {
      // The stand-in may be at fault, where a module checks the nonce or the auctioneer. The gateway has the real one.
      request.log("intent.unsimulated", { id: auction.auctionId, reason: rejection ?? result });
      return seats;
    }
    detail = outcome.join(", ");
    if (!outcome.some((name) => name === "InsufficientEscrow" || name === "PerBlockLimit")) break;
  }
  return { skip: "simulation", detail };
}
