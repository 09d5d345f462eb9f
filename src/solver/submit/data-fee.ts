import { dataLength, Interface, Transaction } from "ethers";
import { AtlasError } from "../../base/errors";
import { rpcCall } from "../rpc";
import type { Step } from "./approvals";
import type { Submitter } from "./submitter";

/** Every OP-stack chain has its gas price oracle here. */
const ORACLE = "0x420000000000000000000000000000000000000F";
const ABI = new Interface(["function getL1Fee(bytes unsignedTransaction) view returns (uint256)"]);
/** Of about the length of the real ones, which are not known yet. */
const FIELDS = { type: 2, nonce: 1e6, gasLimit: 1e6, maxFeePerGas: 1e10, maxPriorityFeePerGas: 1e9 };

/** What an OP-stack chain charges, on top of gas, for posting a transaction. Zero on any other chain. */
export async function dataFee({ provider, address, chainId }: Submitter, { to, data, value }: Step): Promise<bigint> {
  const unsigned = Transaction.from({ ...FIELDS, chainId, to, data, value }).unsignedSerialized;
  const call = { from: address, to: ORACLE, data: ABI.encodeFunctionData("getL1Fee", [unsigned]) };
  const answer = await rpcCall(provider, "eth_call", call);
  if (answer === "0x") return 0n;
  if (typeof answer === "string" && dataLength(answer) === 32) return BigInt(answer);
  const summary = `The gas price oracle of chain ${chainId} gives no data fee, so a fill cannot be priced.`;
  throw new AtlasError("NODE_REFUSED", summary, "Check that the node is in step with its chain.");
}
