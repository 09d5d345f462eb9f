import { toBeHex, ZeroAddress } from "ethers";
import type { AtlasClient } from "../../../adapters/ethers/client";
import type { Simulation } from "../../../core/actions/simulate";
import type { SolverOperation, UserOperation } from "../../../protocol/operations";
import { type ResolvedBidder, signAs } from "./bidders";

/** No user picks this auctioneer, so what is signed for a simulation is worthless to the node that sees it. */
const NO_AUCTIONEER = toBeHex(1, 20);

/** Simulates a bid on a stand-in for the user's operation, whose nonce and signature a gateway keeps to itself. */
export async function simulateBid(
  client: AtlasClient,
  known: UserOperation,
  bidder: ResolvedBidder,
  draft: SolverOperation,
): Promise<Simulation> {
  const nonce = await client.nextUserNonce(known.from, known.callConfig);
  const userOp = { ...known, nonce, sessionKey: NO_AUCTIONEER };
  const solverOps = [await signAs(client, bidder, { ...draft, userOpHash: client.hashUserOperation(userOp) })];
  const dAppOp = await client.buildDAppOperation({ userOp, solverOps, from: ZeroAddress, nonce: 0n });
  return client.simulateMetacall({ userOp, solverOps, dAppOp }, { from: bidder.address });
}
