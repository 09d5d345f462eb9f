import { formatEther } from "ethers";
import { AtlasError } from "../../base/errors";
import { minedHashOf } from "../../sdk/node-errors";
import type { NetworkChain } from "../network/chain";
import type { NetworkSigner } from "../network/provider";
import { explainFailure, type PlannedTx } from "./quote";
import type { RawReceipt } from "./wait";

/** A transaction that this run sent. `cost` is what its gas cost, in wei. */
export interface SentTx {
  action: string;
  hash: string;
  gasUsed: bigint;
  cost: bigint;
}

/** Hands a transaction to the node, and gives its hash. Hardhat throws for one that it mined and that reverted. */
export async function submit(
  chain: NetworkChain,
  signer: NetworkSigner,
  planned: PlannedTx,
  nonce: number,
): Promise<string> {
  try {
    return await signer.sendUncheckedTransaction({ ...planned.request, nonce });
  } catch (error) {
    const mined = minedHashOf(error);
    if (mined) return mined;
    throw explainFailure(chain, signer.address, planned, error);
  }
}

/** Works out what a mined transaction cost, and reports it. */
export function tally(action: string, receipt: RawReceipt, report: (line: string) => void): SentTx {
  const gasUsed = BigInt(receipt.gasUsed);
  const cost = gasUsed * BigInt(receipt.effectiveGasPrice ?? 0) + BigInt(receipt.l1Fee ?? 0);
  report(`  ${gasUsed.toLocaleString("en-US")} gas, cost ${formatEther(cost)}`);
  return { action, hash: receipt.transactionHash, gasUsed, cost };
}

/** The error for a transaction that was sent and did not succeed. */
export function failed(action: string, hash: string, outcome: "reverted" | "lost"): AtlasError {
  return outcome === "reverted"
    ? new AtlasError(
        "TRANSACTION_REVERTED",
        `${action} passed its simulation, and then reverted in ${hash}.`,
        "If the network's config sets gas, raise or remove it. Then run this again.",
      )
    : new AtlasError(
        "TRANSACTION_LOST",
        `${action} was sent as ${hash}, which the node dropped or another transaction replaced.`,
        "Run this again, and send nothing else from the account meanwhile.",
      );
}
