import { AtlasError } from "../../base/errors";
import { boolean, check, integer, object } from "../../base/input";
import { encodeFunction } from "../../core/contract";
import { toAddress } from "../../core/input";
import type { Reason } from "../../explain";
import type { AuctionPolicy, startGateway } from "../../gateway";
import { abi as controlAbi } from "../../generated/abi/TestSvrControl";
import { orderBids } from "../../protocol/bids";
import type { SvrHints } from "../../protocol/svr";
import { toResult } from "../explain";
import { paramsOf } from "../gateway";
import { checkKeys } from "../lending/shared";
import { signerFor } from "../library";
import type { MetacallRequest } from "../metacall";
import type { Runtime } from "../runtime";
import type { OracleNode, SvrNetwork } from "./network";
import type { SvrUpdate, SvrUpdateOptions } from "./types";

/** What SVR's operations on Base name. */
const UPDATE_GAS = 500_000n;
const BID_SLOTS = 2;

const TWIN_LANDED: Reason = {
  code: "StaleReport",
  cause: "The report went to the chain through this auction's twin.",
  remedy: "Bid in both twins, since either may land.",
};

/** What a feed works with. */
export interface SvrDeps {
  runtime: Runtime;
  network: SvrNetwork;
  openAuction: Awaited<ReturnType<typeof startGateway>>["openAuction"];
}

/** The metacall that takes a report through a node's forwarder. */
export function requestOf({ runtime, network }: SvrDeps, { forwarder }: OracleNode, hints: SvrHints): MetacallRequest {
  const call = { to: network.control, data: encodeFunction(controlAbi, "update", [forwarder, hints.forwardData]) };
  return { module: network.control, call, user: signerFor(runtime, network.user), userOp: { gas: UPDATE_GAS } };
}

/** Auctions a report through one node or two, and waits for every auction's end. */
export async function auctionReport(
  deps: SvrDeps,
  trueHints: SvrHints,
  options: SvrUpdateOptions,
): Promise<SvrUpdate["auctions"]> {
  const { runtime, network, openAuction } = deps;
  checkKeys(options, ["twins", "lands", "reputable", "hints", "bids", "auctionMs"], "update");
  const { twins = false, lands, reputable = [], bids, auctionMs } = options;
  const nodes = network.nodes.slice(0, check(boolean, twins, "twins") ? 2 : 1);
  const hints = { ...trueHints, ...check(object, options.hints ?? {}, "hints") };
  if (!Array.isArray(reputable)) {
    throw new AtlasError("INVALID_ARGUMENT", "reputable is not a list.", "Write reputable: [solver.owner].");
  }
  const favoured = await Promise.all(options.reputable?.map((signer) => toAddress(signer, "reputable")) ?? []);
  let landing = lands === undefined ? undefined : check(integer(0, nodes.length - 1), lands, "lands");

  const policyOf = (index: number, sign: AuctionPolicy["sign"]): Partial<AuctionPolicy> => {
    const isStale = (): boolean => (landing ?? index) !== index;
    return {
      maxBids: BID_SLOTS,
      prioritySlots: 1,
      hasGoodRecord: ({ from }) => favoured.includes(from),
      // With no bid ranked, each gets the reason that `reserve` gives.
      rank: (received, { callConfig }) => (isStale() ? [] : orderBids(received, callConfig)),
      shouldSend: (kept) => kept.length > 0 || isStale(),
      reserve: () => (isStale() ? Promise.resolve(TWIN_LANDED) : undefined),
      sign(draft, params) {
        landing = index;
        return sign(draft, params);
      },
    };
  };

  const auctions = nodes.map(async (node, index) => {
    const request = { ...requestOf(deps, node, trueHints), bundler: node.sender, hints, bids, auctionMs };
    const { auction, settled } = await openAuction(async (underWay) => {
      const params = await paramsOf(runtime, request, runtime.accounts.governance, underWay);
      return { ...params, policy: policyOf(index, params.policy!.sign!) };
    });
    const { result, bids: received } = await settled;
    return { auctionId: auction.id, bids: received, result: result && (await toResult(runtime, result)) };
  });
  return Promise.all(auctions);
}
