import { Interface, type InterfaceAbi } from "ethers";
import { formatAmount } from "../../base/amounts";
import { max, min } from "../../base/bigint";
import { AtlasError } from "../../base/errors";
import { redact } from "../../base/text";
import { estimateGas } from "../../chain/call";
import { isRpcError } from "../../chain/errors";
import { getGasPrice } from "../../chain/fees";
import type { TxRequest } from "../../chain/ports";
import { getBalance, waitForBlock } from "../../chain/reads";
import { TRANSACTION_GAS_CAP } from "../../protocol/gas";
import { decodeRevert } from "../../protocol/revert";
import type { NetworkChain } from "../network/chain";

/** A transaction to send. `action` starts a sentence about it, as in "Enabling Rebate". */
export interface PlannedTx {
  action: string;
  request: Pick<TxRequest, "to" | "data" | "value" | "nonce">;
  /** For naming the contract's own errors. */
  abi?: InterfaceAbi;
}

/** About what a transaction will cost in wei, value included, and its gas limit under the network's settings. */
export interface TxQuote {
  cost: bigint;
  gasLimit: bigint;
}

/** Prices a transaction. Refuses one that would revert, that no block has room for, or that `from` cannot afford. */
export async function quote(chain: NetworkChain, from: string, planned: PlannedTx): Promise<TxQuote> {
  const { rpc, settings } = chain;
  const { to, data, value = 0n } = planned.request;
  const balance = await getBalance(rpc, from);
  if (balance === 0n || balance < value) throw cannotPay(chain, from, planned, balance);

  const gas = await estimateGas(rpc, { from, to, data, value }).catch((error: unknown) => {
    throw explainFailure(chain, from, planned, error);
  });
  const cost = value + gas * (settings.gasPrice ?? (await getGasPrice(rpc)));
  if (cost > balance) throw cannotPay(chain, from, planned, balance, cost);
  return { cost, gasLimit: settings.gas ?? (await multiplied(chain, gas)) };
}

/** Says which step a revert, a lack of funds or a full block has stopped. Any other error passes through. */
export function explainFailure(chain: NetworkChain, from: string, planned: PlannedTx, error: unknown): unknown {
  if (isRpcError(error, "funds")) return cannotPay(chain, from, planned);
  if (isRpcError(error, "gas-limit")) {
    return new AtlasError(error.code, `${planned.action} was not sent: ${error.reason}.`, error.remedy);
  }
  return isRpcError(error, "revert") ? wouldRevert(planned, error.data!) : error;
}

/** The error for a transaction whose simulation reverted with `data`. */
export function wouldRevert({ action, abi }: PlannedTx, data: string): AtlasError {
  return new AtlasError(
    "TRANSACTION_REVERTED",
    `${action} would revert ${describeRevert(data, abi)}, so it was not sent.`,
    "Check the arguments, and that each address in them has its contract on this chain.",
  );
}

// Hardhat would apply the multiplier to an estimate of its own, which a replica that lags could answer.
async function multiplied({ rpc, settings: { gasMultiplier = 1 } }: NetworkChain, gas: bigint): Promise<bigint> {
  if (gasMultiplier === 1) return gas;
  const ceiling = max(gas, min(TRANSACTION_GAS_CAP, (await waitForBlock(rpc)).gasLimit));
  return min(BigInt(Math.floor(Number(gas) * gasMultiplier)), ceiling);
}

function describeRevert(data: string, abi: InterfaceAbi = []): string {
  let { name, args } = decodeRevert(data);
  try {
    const own = new Interface(abi).parseError(data);
    if (own) [name, args] = [own.name, [...own.args]];
  } catch {
    // The data is too short for a selector, or its arguments do not fit the error.
  }
  if (name) return `with ${redact(`${name}(${args.join(", ")})`)}`;
  return data === "0x" ? "with no reason" : `with ${data.slice(0, 10)}`;
}

function cannotPay(
  { name, symbol }: NetworkChain,
  from: string,
  { action }: PlannedTx,
  balance?: bigint,
  cost?: bigint,
): AtlasError {
  const has = balance === undefined ? `too little ${symbol}` : formatAmount(balance, symbol);
  const needs = cost === undefined ? "more" : `about ${formatAmount(cost, symbol)}`;
  return new AtlasError(
    "INSUFFICIENT_BALANCE",
    `${from} has ${has} on network ${name}. ${action} needs ${needs}.`,
    "Fund it, or put a funded account first in the network's accounts, and run this again.",
  );
}
