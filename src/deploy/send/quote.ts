import { formatEther, Interface, type InterfaceAbi, type TransactionRequest } from "ethers";
import { AtlasError } from "../../base/errors";
import { lacksFunds, revertDataOf } from "../../sdk/node-errors";
import { decodeRevert } from "../../sdk/revert";
import type { NetworkChain } from "../network/chain";
import { redact } from "../../sdk/redact";

/** A transaction to send. `action` starts a sentence about it, as in "Enabling Rebate". */
export interface PlannedTx {
  action: string;
  request: TransactionRequest;
  /** For naming the contract's own errors. */
  abi?: InterfaceAbi;
}

/** About what a transaction will cost, value included. Refuses one that would revert or that `from` cannot afford. */
export async function quote(chain: NetworkChain, from: string, planned: PlannedTx): Promise<bigint> {
  const { provider } = chain;
  const value = BigInt(planned.request.value ?? 0);
  const balance = await provider.getBalance(from);
  if (balance === 0n || balance < value) throw cannotPay(chain, from, planned, balance);

  let gas: bigint;
  try {
    gas = await provider.estimateGas({ ...planned.request, from });
  } catch (error) {
    throw explainFailure(chain, from, planned, error);
  }
  const cost = value + gas * (chain.gasPrice ?? BigInt((await provider.send("eth_gasPrice", [])) as string));
  if (cost > balance) throw cannotPay(chain, from, planned, balance, cost);
  return cost;
}

/** Puts a revert or a lack of funds into words. Any other error passes through. */
export function explainFailure(chain: NetworkChain, from: string, planned: PlannedTx, error: unknown): unknown {
  if (lacksFunds(error)) return cannotPay(chain, from, planned);
  const data = revertDataOf(error);
  if (data === undefined) return error;
  return new AtlasError(
    "TRANSACTION_REVERTED",
    `${planned.action} would revert ${describeRevert(data, planned.abi)}, so it was not sent.`,
    "Check the arguments, and that each address in them has its contract on this chain.",
  );
}

function describeRevert(data: string, abi: InterfaceAbi = []): string {
  let { name, args } = decodeRevert(data);
  try {
    const own = new Interface(abi).parseError(data);
    if (own) [name, args] = [own.name, [...own.args]];
  } catch {
    // Too short for a selector, or arguments that do not fit it.
  }
  if (name) return `with ${redact(`${name}(${args.join(", ")})`)}`;
  return data === "0x" ? "with no reason" : `with ${data.slice(0, 10)}`;
}

function cannotPay(
  { name }: NetworkChain,
  from: string,
  { action }: PlannedTx,
  balance?: bigint,
  cost?: bigint,
): AtlasError {
  const has = balance === undefined ? "too little" : formatEther(balance);
  const needs = cost === undefined ? "more" : `about ${formatEther(cost)}`;
  return new AtlasError(
    "INSUFFICIENT_BALANCE",
    `${from} has ${has} of the native token on network ${name}. ${action} needs ${needs}.`,
    "Fund it, or put a funded account first in the network's accounts, and run this again.",
  );
}
