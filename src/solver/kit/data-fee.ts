import { dataLength, getBytes, Interface, Transaction } from "ethers";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { AtlasError } from "../../base/errors";
import { call, estimateGas } from "../../chain/call";
import { isRpcError } from "../../chain/errors";
import type { AccountCall } from "./approvals";
import type { Submitter } from "./submitter";

/** Every OP-stack chain has its gas price oracle here. */
const ORACLE = "0x420000000000000000000000000000000000000F";
const ABI = new Interface(["function getL1Fee(bytes unsignedTransaction) view returns (uint256)"]);
/** An account with no code, on any chain. */
const EMPTY_ACCOUNT = "0x000000000000000000000000000000000000dEaD";
const TRANSACTION_GAS = 21_000n;
/** The gas of a zero byte of calldata, where any other counts four times: as a rule, and at the least since EIP-7623. */
const BYTE_GAS = { standard: 4n, floor: 10n };
/** Stand-ins of about the length of the transaction's real fields, which are not known yet. */
const FIELDS = { type: 2, nonce: 1e6, gasLimit: 1e6, maxFeePerGas: 1e10, maxPriorityFeePerGas: 1e9 };

/** What an OP-stack chain charges, on top of gas, for posting a transaction. Zero on any other chain. */
export async function dataFee(
  { provider, address, chainId }: Submitter,
  { to, data, value }: AccountCall,
): Promise<bigint> {
  const unsigned = Transaction.from({ ...FIELDS, chainId, to, data, value }).unsignedSerialized;
  const request = { from: address, to: ORACLE, data: ABI.encodeFunctionData("getL1Fee", [unsigned]) };
  const answer = await call(ethersRpc(provider), request);
  if (!answer.reverted && answer.data === "0x") return 0n;
  if (!answer.reverted && dataLength(answer.data) === 32) return BigInt(answer.data);
  const summary = `The gas price oracle of chain ${chainId} gives no data fee, so a fill cannot be priced.`;
  throw new AtlasError("NODE_REFUSED", summary, "Check that the node is in step with its chain.");
}

/**
 * What Arbitrum charges for posting a transaction, as gas that an estimate includes and no call sees. Zero on any other
 * chain. It is what the same data would take, beyond its intrinsic gas, if it were sent to an account with no code.
 */
export async function dataGas({ provider, address }: Submitter, { data }: AccountCall): Promise<bigint> {
  const intrinsic = intrinsicGas(data, BYTE_GAS.floor);
  try {
    const excess = (await estimateGas(ethersRpc(provider), { from: address, to: EMPTY_ACCOUNT, data })) - intrinsic;
    // Nodes estimate a few percent too high.
    return excess > intrinsic / 8n ? excess : 0n;
  } catch (error) {
    if (isRpcError(error, "revert", "funds", "gas-limit")) return 0n;
    throw error;
  }
}

/** The gas that a transaction takes before any code runs. */
export function intrinsicGas(data: string, byteGas: bigint = BYTE_GAS.standard): bigint {
  return getBytes(data).reduce((sum, byte) => sum + (byte === 0 ? byteGas : 4n * byteGas), TRANSACTION_GAS);
}
