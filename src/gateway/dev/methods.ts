import { z } from "zod";
import { type Auctioneer, type AuctionOutcome, GOOD_RECORD, MAX_AUCTION_MS } from "../../auctioneer";
import { nodeAccount } from "../../chain/node-account";
import * as wire from "../../protocol/gateway-wire";
import type { UserOperation } from "../../protocol/operations";
import { answerOf, checkAppRequest, type OperatorRules, policyOfRequest, readAppRequest } from "../atlas-auction";
import type { HttpMethods } from "../http-methods";
import { CODES, JsonRpcError, onlyParam } from "../json-rpc";
import { nonceKey, userOperationSchema } from "../user-operation";
import type { OpenAuction } from "./auctions";
import { type GatewayChain, refused, resolveRoles } from "./roles";

const NO_RULES: OperatorRules = {
  minBid: 0n,
  maxBids: Infinity,
  prioritySlots: 0,
  goodRecord: GOOD_RECORD,
  listedSolvers: [],
};

const openingSchema = z.strictObject({
  // The Simulator accepts an empty signature, so refuse it here.
  userOperation: userOperationSchema.refine(({ signature }) => signature !== "0x", {
    path: ["signature"],
    error: "is empty: the user must sign the operation",
  }),
  hints: wire.hintsSchema.optional(),
  auctioneer: wire.address.optional(),
  bundler: wire.address.optional(),
  auctionMs: z.number().optional(),
  bids: z.number().optional(),
});

const lookupSchema = z.strictObject({ auctionId: z.string(), wait: z.boolean().optional() });

/** `atlas_auction` with the node's accounts, and the two methods that only the development gateway has. */
export function developmentMethods(
  auctioneer: Auctioneer,
  open: OpenAuction,
  chain: Promise<GatewayChain>,
): HttpMethods {
  async function openAuction(params: unknown): Promise<object> {
    const { userOperation: userOp, hints, auctionMs, bids, ...named } = onlyParam(params, openingSchema);
    const { auction } = await open(async (underWay) => {
      assertNonceFree(userOp, underWay);
      return { ...(await resolveRoles(await chain, userOp, named)), hints, auctionMs, bids };
    });
    return {
      auctionId: auction.id,
      userOpHash: auction.userOpHash,
      auctioneer: auction.params.auctioneer.address,
      bundler: auction.params.bundler.address,
    };
  }

  async function getAuction(params: unknown): Promise<AuctionOutcome> {
    const { auctionId, wait } = onlyParam(params, lookupSchema);
    if (wait) await Promise.allSettled([auctioneer.running(auctionId)?.settled]);
    const outcome = auctioneer.outcome(auctionId);
    if (!outcome) throw new JsonRpcError(CODES.refused, wire.AUCTION_NOT_FOUND);
    return outcome;
  }

  async function runAuction(params: unknown): Promise<unknown> {
    const request = readAppRequest(params);
    const { userOp, hints, auctionMs } = request;
    const { context } = await chain;
    checkAppRequest(context, request, MAX_AUCTION_MS);
    const sender = request.bundles ? undefined : nodeAccount(context.rpc, request.bundler ?? userOp.from);
    const { settled } = await open(async (underWay) => {
      assertNonceFree(userOp, underWay);
      const roles = await resolveRoles(await chain, userOp, { sender });
      return { ...roles, hints, auctionMs, policy: policyOfRequest(context, request, NO_RULES) };
    });
    return answerOf(context, await settled);
  }

  return { gateway_openAuction: openAuction, gateway_getAuction: getAuction, atlas_auction: runAuction };
}

function assertNonceFree(userOp: UserOperation, underWay: UserOperation[]): void {
  if (!underWay.some((other) => nonceKey(other) === nonceKey(userOp))) return;
  throw refused(
    `An auction is under way for nonce ${userOp.nonce} of ${userOp.from}.`,
    "Wait for it to end, or sign with the nonce that nextUserNonce gives after that one.",
  );
}
