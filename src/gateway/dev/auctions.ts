import {
  type Auctioneer,
  type AuctionParams,
  type AuctionPolicy,
  readModuleHints,
  type RunningAuction,
} from "../../auctioneer";
import { getBlockNumber } from "../../chain/reads";
import type { Reason } from "../../explain";
import type { UserOperation } from "../../protocol/operations";
import { MAX_WAIT_MS } from "../settings";

/** Opens an auction, as `Auctioneer.open` does. */
export type OpenAuction = (prepare: (underWay: UserOperation[]) => Promise<AuctionParams>) => Promise<RunningAuction>;

/** An auction that is under way: the latest block when it opened, and the signers that its peers have charged. */
interface BlockPeer {
  block: number;
  charged: Set<string>;
}

const CHARGED_IN_BLOCK: Reason = {
  code: "PerBlockLimit",
  cause: "Its signer was charged in another auction that opened in the same block.",
  remedy: "Use one bonded account for each auction that is open.",
};

/**
 * Opens auctions on a development chain. That gives each metacall a block of its own, where a live chain would put
 * together those that opened together, so this allows a signer one operation among them.
 * @param auctionMs The length of an auction that names none.
 */
export function developmentAuctions(auctioneer: Auctioneer, auctionMs?: number): OpenAuction {
  const peers = new Set<BlockPeer>();

  const oneOperationPerBlock = (own: BlockPeer, { policy }: AuctionParams): Partial<AuctionPolicy> => ({
    screen: (bid) => (own.charged.has(bid.from) ? CHARGED_IN_BLOCK : policy?.screen?.(bid)),
    onResult({ solvers }) {
      const charged = solvers.filter(({ gasCharge }) => gasCharge > 0n);
      for (const peer of peers) {
        if (peer.block === own.block) for (const { from } of charged) peer.charged.add(from);
      }
    },
  });

  return async (prepare) => {
    const own: BlockPeer = { block: 0, charged: new Set() };
    const running = await auctioneer.open(async (underWay) => {
      const params = await prepare(underWay);
      own.block = await getBlockNumber(params.context.rpc);
      return {
        ...params,
        hints: params.hints === undefined ? await readModuleHints(params.context, params.userOp) : params.hints,
        auctionMs: params.auctionMs ?? auctionMs ?? (params.bids === undefined ? undefined : MAX_WAIT_MS),
        policy: { ...params.policy, ...oneOperationPerBlock(own, params) },
      };
    });
    peers.add(own);
    const forget = (): boolean => peers.delete(own);
    running.settled.then(forget, forget);
    return running;
  };
}
