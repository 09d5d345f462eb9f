import { type BaseWallet, getAddress, ZeroAddress } from "ethers";
import type { AtlasClient } from "../../../adapters/ethers/client";
import { findOtherOwner, hasBiddingKeys, refusingGuard } from "../../../core/solver-guards";
import { AtlasError } from "../../../base/errors";
import { getCode } from "../../../chain/reads";
import type { SolverOperation } from "../../../protocol/operations";
import type { Holding } from "../../intent";
import type { OpenBid } from "./open-bid";
import type { Bidder } from "./types";

/** The pocket of a signer's bond. */
const BOND = "bond";
/** The pocket of the bids that a signer may have open. Reserving one keeps two of them out of the same block. */
export const OPEN_BIDS = "turns";

/** A bidder whose address is known. */
export interface ResolvedBidder extends Bidder {
  address: string;
}

/** Finds each bidder's address, and refuses a list that could not bid. */
export async function resolveBidders(client: AtlasClient, bidders: readonly Bidder[]): Promise<ResolvedBidder[]> {
  const resolved = await Promise.all(
    bidders.map(async ({ signer, contract }) => {
      const bidder = { signer, contract: getAddress(contract), address: getAddress(await signer.getAddress()) };
      await assertAdmitted(client, bidder);
      return bidder;
    }),
  );
  const twice = resolved.find((bidder) => resolved.find(({ address }) => address === bidder.address) !== bidder);
  if (!twice) return resolved;
  throw new AtlasError("INVALID_CONFIG", `${twice.address} is among the bidders twice.`, "List each signer once.");
}

/** Whether a bidder's solver takes its bids. An owner can revoke a key while the bot runs. */
export async function isAdmitted({ rpc, addresses }: AtlasClient, bidder: ResolvedBidder): Promise<boolean> {
  return !(await refusingGuard(rpc, bidder.contract, { atlas: addresses.atlas, owner: bidder.address }));
}

// Not every hinted bid is simulated, so a bidder that its solver refuses could send bids that all fail.
async function assertAdmitted(
  { rpc, addresses: { atlas } }: AtlasClient,
  { contract, address }: ResolvedBidder,
): Promise<void> {
  const binding = { atlas, owner: address };
  const remedy = "Give the address of the solver that you deployed on this chain, for this Atlas.";
  if ((await getCode(rpc, contract)) === "0x") {
    throw new AtlasError("INVALID_CONFIG", `There is no solver contract at ${contract}.`, remedy);
  }
  const guard = await refusingGuard(rpc, contract, binding);
  if (!guard) return;
  if (guard === "atlas") {
    throw new AtlasError(
      "INVALID_CONFIG",
      `The solver at ${contract} refuses calls from the Atlas at ${atlas}.`,
      remedy,
    );
  }
  const owner = await findOtherOwner(rpc, contract, binding);
  const itsOwner = owner ? `its owner, ${owner}` : "its owner";
  throw new AtlasError(
    "INVALID_CONFIG",
    `The solver at ${contract} refuses bids signed by ${address}.`,
    (await hasBiddingKeys(rpc, contract))
      ? `Sign with one of its bidding keys. To add this one, ${itsOwner}, calls setBidder(${address}, true).`
      : `Sign with the key of ${itsOwner}.`,
  );
}

/** What a bid by this bidder ties up until it has ended. */
export function fundingOf(
  { address: account }: Pick<ResolvedBidder, "address">,
  chainId: number,
  bond: bigint,
): Holding[] {
  const place = { chainId, token: ZeroAddress, account };
  return [
    { ...place, pocket: OPEN_BIDS, amount: 1n },
    { ...place, pocket: BOND, amount: bond },
  ];
}

/** The bidders, with the one that has bid in an auction's twin first, and whether any could bid now. */
export function biddersFor(
  bidders: readonly ResolvedBidder[],
  open: readonly OpenBid[],
  { twins, limit }: { twins?: string; limit: number },
): { ordered: ResolvedBidder[]; anyFree: boolean } {
  const sharing = bidders.find(({ address }) => open.some((bid) => bid.from === address && bid.twins === twins));
  if (sharing) return { ordered: [sharing, ...bidders.filter((bidder) => bidder !== sharing)], anyFree: true };
  const countOf = (signer: string): number =>
    new Set(open.filter(({ from }) => from === signer).map((bid) => bid.twins ?? bid.auctionId)).size;
  return { ordered: [...bidders], anyFree: bidders.some(({ address }) => countOf(address) < limit) };
}

/** A draft as this bidder's signed operation. */
export async function signAs(
  client: AtlasClient,
  bidder: ResolvedBidder,
  draft: SolverOperation,
): Promise<SolverOperation> {
  const solverOp = { ...draft, from: bidder.address, solver: bidder.contract };
  const { signingKey } = bidder.signer as Partial<BaseWallet>;
  // signTypedData compiles the types and hashes the domain for every signature, which takes longer than signing.
  if (signingKey) return { ...solverOp, signature: signingKey.sign(client.hashSolverOperation(solverOp)).serialized };
  return client.signSolverOperation(solverOp, bidder.signer);
}
