import { z } from "zod";
import { hasFlag } from "../protocol/flags";
import { sameAddress, type UserOperation } from "../protocol/operations";
import { recoverMessageSigner } from "../protocol/signatures";
import { type Auctioneer, type AuctionOutcome, resultFor } from "../auctioneer";
import { CODES, type Dispatch, onlyParam, JsonRpcError } from "./json-rpc";
import type { OpenAuction } from "./dev/auctions";
import { type GatewayChain, refused, resolveRoles } from "./dev/roles";
import * as wire from "../protocol/gateway-wire";

const { address, bytes, paddedQuantity: quantity } = wire;
const narrow = (bits: bigint): z.ZodType<bigint> =>
  quantity.refine((value) => value >> bits === 0n, { error: `must fit in ${bits} bits` });

const userOperationSchema = z.object({
  from: address,
  to: address,
  value: quantity,
  gas: quantity,
  maxFeePerGas: quantity,
  nonce: quantity,
  deadline: quantity,
  dapp: address,
  control: address,
  callConfig: narrow(32n).transform(Number),
  dappGasLimit: narrow(32n),
  solverGasLimit: narrow(32n),
  bundlerSurchargeRate: narrow(24n),
  sessionKey: address,
  data: bytes,
  // The Simulator accepts an empty signature, so refuse it here.
  signature: bytes.refine((value) => value !== "0x", { error: "is empty: the user must sign the operation" }),
}) satisfies z.ZodType<UserOperation>;

const openingSchema = z.strictObject({
  userOperation: userOperationSchema,
  hints: wire.hintsSchema.optional(),
  auctioneer: address.optional(),
  bundler: address.optional(),
  auctionMs: z.number().optional(),
  bids: z.number().optional(),
});

const lookupSchema = z.strictObject({ auctionId: z.string(), wait: z.boolean().optional() });

/** The methods that are served over HTTP: the production result query, and the two that only this gateway has. */
export function httpMethods(auctioneer: Auctioneer, open: OpenAuction, chain: Promise<GatewayChain>): Dispatch {
  async function openAuction(params: unknown): Promise<object> {
    const { userOperation: userOp, hints, auctionMs, bids, ...named } = onlyParam(params, openingSchema);
    const { auction } = await open(async (underWay) => {
      if (underWay.some((other) => sameNonce(other, userOp))) {
        throw refused(
          `An auction is under way for nonce ${userOp.nonce} of ${userOp.from}.`,
          "Wait for it to end, or sign with the nonce that nextUserNonce gives after that one.",
        );
      }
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

  function getResult(params: unknown): z.input<typeof wire.resultSchema> {
    const query = onlyParam(params, wire.resultQuerySchema);
    const { auctionId, userOperationHash, solverOperationFrom } = query;
    if (recoverMessageSigner(wire.resultQueryMessage(query), query.signature) !== solverOperationFrom) {
      const remedy = "sign auctionId:userOperationHash:solverOperationFrom with EIP-191, the address checksummed";
      throw new JsonRpcError(CODES.refused, `Invalid signature: as solverOperationFrom, ${remedy}.`);
    }
    const result = resultFor(auctioneer.outcome(auctionId), userOperationHash, solverOperationFrom);
    return { auctionId, solverOperationFrom, result };
  }

  const methods = new Map<string, (params: unknown) => unknown>([
    [wire.METHODS.result, getResult],
    ["gateway_openAuction", openAuction],
    ["gateway_getAuction", getAuction],
  ]);
  const served = `HTTP serves ${[...methods.keys()].join(", ")}. Subscribe and bid on the WebSocket.`;
  return (method, params) => {
    const serve = methods.get(method);
    if (!serve) throw new JsonRpcError(CODES.method, `Method not found. ${served}`);
    return serve(params);
  };
}

// Sequential and unordered nonces are counted apart.
function sameNonce(a: UserOperation, b: UserOperation): boolean {
  const sequential = ({ callConfig }: UserOperation): boolean => hasFlag(callConfig, "userNoncesSequential");
  return sameAddress(a.from, b.from) && a.nonce === b.nonce && sequential(a) === sequential(b);
}
