import { ZeroAddress } from "ethers";
import type { AtlasClient } from "../../../adapters/ethers/client";
import { bytes, check, checkFields, uint } from "../../../base/input";
import { hasFlag } from "../../../protocol/flags";
import type { SolverOperation } from "../../../protocol/operations";
import type { SolverOutcome } from "../../../protocol/outcomes";
import type { Skip } from "../../intent";
import type { BidTerms, Simulated } from "../../venue";
import { fundingOf, type ResolvedBidder } from "./bidders";
import { showsCall } from "./feed";
import type { HintedUpdate } from "./hints";
import { simulateBid } from "./simulate-bid";
import type { HintedSimulator } from "./simulate-hinted";
import { knownUserOperation, priceBid, type AuctionTerms } from "./terms";
import type { AtlasAuction, AtlasBid } from "./types";

const AMOUNT = uint();
/** What tells of the signer, and nothing of its bid. */
const SIGNER_OUTCOMES: SolverOutcome[] = ["InsufficientEscrow", "PerBlockLimit"];

/** A bid that lacks only its bidder. */
export interface PreparedBid {
  draft: SolverOperation;
  terms: AuctionTerms;
  /** One for each way to fund it. */
  bidders: ResolvedBidder[];
  twins?: string;
}

/** What `prepareBid` works from. `bidders` are in the order in which they should be tried. */
export interface BidRequest {
  client: AtlasClient;
  auction: AtlasAuction;
  terms: AuctionTerms;
  bidders: ResolvedBidder[];
  /** Set if the auction's twins share its funding. */
  twins?: string;
  /** Set if the bid is to be simulated at a hinted price. The node has until `until` to answer. */
  hinted?: { simulator: HintedSimulator; update: HintedUpdate; until: number };
  log(event: string, fields: Record<string, unknown>, level?: "warn"): void;
  /** Hears the bond that the bid needs. */
  onPriced(bond: bigint): void;
}

/** Prices a strategy's bid, and simulates it if the user's call or the price that it brings is known. */
export async function prepareBid(request: BidRequest, bid: AtlasBid): Promise<Simulated<PreparedBid> | Skip> {
  const { auction, terms, twins } = request;
  const { solverGasLimit, callConfig } = terms.module;
  const { draft, charge, bond } = priceBid(auction, terms, {
    bidAmount: check(AMOUNT, bid?.bidAmount, "The action's bidAmount"),
    data: check(bytes, bid.data, "The action's data"),
    value: check(AMOUNT, bid.value ?? 0n, "The action's value"),
    gas: check(AMOUNT, bid.gas ?? solverGasLimit, "The action's gas"),
    limits: bid.limits && checkLimits(bid.limits),
  });
  if (draft.gas > solverGasLimit) {
    return {
      skip: "solver-gas",
      detail: `The bid asks for ${draft.gas} gas, and the module allows ${solverGasLimit}.`,
    };
  }
  request.onPriced(bond);
  const bidders = showsCall(auction) ? await ableBidders(request, draft) : await hintedBidders(request, draft);
  if ("skip" in bidders) return bidders;

  const chainId = Number(auction.chainId);
  const costs = [{ chainId, token: ZeroAddress, amount: charge }];
  // An inverted bid is what the solver takes, which its plan counts as a gain.
  if (!hasFlag(callConfig, "invertBidValue")) costs.push({ chainId, token: draft.bidToken, amount: draft.bidAmount });
  return {
    prepared: { draft, terms, bidders, twins },
    group: twins,
    costs,
    funding: bidders.map((bidder) => fundingOf(bidder, chainId, bond)),
  };
}

/** A prepared bid, as the books hold it. */
export function termsOfBid({ draft, terms, bidders }: PreparedBid, funding: number, chainId: number): BidTerms {
  const { address: signer, contract: solver } = bidders[funding];
  const { bidToken: token, bidAmount: amount, control: module, userOpHash } = draft;
  const inverted = hasFlag(terms.module.callConfig, "invertBidValue") || undefined;
  return { chainId, block: terms.block, signer, solver, token, amount, inverted, module, userOpHash };
}

function checkLimits(limits: unknown): AtlasBid["limits"] {
  const name = "The action's limits";
  const { minProfit, maxGasCost } = checkFields({ minProfit: AMOUNT, maxGasCost: AMOUNT }, limits, name);
  return { minProfit: check(AMOUNT, minProfit, `${name}.minProfit`), maxGasCost };
}

/** The bidders from the first whose simulation passes. */
async function ableBidders(request: BidRequest, draft: SolverOperation): Promise<ResolvedBidder[] | Skip> {
  const { client, auction, terms, bidders } = request;
  const known = knownUserOperation(auction, terms);
  let detail = "";
  for (const [index, bidder] of bidders.entries()) {
    const { success, result, rejection, outcome } = await simulateBid(client, known, bidder, draft);
    if (success) return bidders.slice(index);
    if (result !== "SolverSimFail") {
      // Our copy of the user's operation may be at fault, where a module checks the nonce or the auctioneer. The gateway has the real one.
      request.log("intent.unsimulated", { id: auction.auctionId, reason: rejection ?? result });
      return bidders;
    }
    detail = outcome.join(", ");
    if (!outcome.some((name) => SIGNER_OUTCOMES.includes(name))) break;
  }
  return { skip: "simulation", detail };
}

/** The bidders, unless the bid fails at the hinted price. Their bonds are left to the inventory. */
async function hintedBidders(request: BidRequest, draft: SolverOperation): Promise<ResolvedBidder[] | Skip> {
  const { auction, terms, bidders, hinted } = request;
  if (!hinted) return bidders;
  const { simulator, update, until } = hinted;
  let why: { reason: string; error?: unknown } | undefined;
  for (const bidder of bidders) {
    const answer = await simulator.simulate({ auction, terms, update, bidder, draft, until });
    if ("reason" in answer) {
      why = answer;
      break;
    }
    const { success, result, rejection, outcome } = answer;
    if (success) return bidders;
    why = { reason: rejection ?? outcome.at(0) ?? result };
    if (result !== "SolverSimFail") break;
    if (!outcome.some((name) => SIGNER_OUTCOMES.includes(name)))
      return { skip: "simulation", detail: outcome.join(", ") };
  }
  request.log("intent.unsimulated", { id: auction.auctionId, ...why }, "warn");
  return bidders;
}
