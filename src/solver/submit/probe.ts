import { getBytes, ZeroAddress } from "ethers";
import { FillProbe__factory } from "../../generated";
import { AtlasError } from "../../base/errors";
import type { Amount, Skip } from "../intent";
import { allowanceOf, approvalSteps } from "./approvals";
import { dataFee } from "./data-fee";
import type { Fill } from "./fill";
import { type Reverted, rpc, rpcCall } from "../rpc";
import type { Submitter } from "./submitter";

const TRANSACTION_GAS = 21_000n;
/** In one call, a step finds the storage that earlier ones touched warm, and cheaper than it will be. */
const COLD_GAS = 10_000n;

/** What a fill would do. */
export interface Probed {
  /** What the approvals and the fill would cost at the present gas price, with a rollup's data fee. */
  gas: Amount;
  gasUsed: bigint;
  gasPrice: bigint;
  /** What the account would gain, gas aside: of the native token, and then of each approved one. */
  changes: Amount[];
}

let probeCode: string | undefined;

/** Simulates a fill after its approvals, and sends nothing. The node has to take state overrides in `eth_call`. */
export async function probeFill(submitter: Submitter, fill: Fill): Promise<Probed | Reverted | Skip> {
  const { provider, address, chainId } = submitter;
  const tokens = fill.approvals.map(({ token }) => token);
  const [approvals, allowances, gasPrice] = await Promise.all([
    approvalSteps(submitter, fill.to, fill.approvals),
    Promise.all(tokens.map((token) => allowanceOf(submitter, token, fill.to))),
    submitter.gasPrice(),
  ]);
  const stranger = tokens.find((_, index) => allowances[index] === undefined);
  if (stranger) return { skip: "not-a-token", detail: `${stranger} is no ERC-20 on chain ${chainId}.` };

  const code = (probeCode ??= await rpc<string>(provider, "eth_call", [
    { data: FillProbe__factory.bytecode },
    "latest",
  ]));
  const abi = FillProbe__factory.createInterface();
  const [steps, watched] = [
    [...approvals, fill],
    [ZeroAddress, ...tokens],
  ] as const;
  const data = abi.encodeFunctionData("probe", [[...steps], [...watched]]);
  const answer = await rpcCall(provider, "eth_call", { from: address, to: address, data }, { [address]: { code } });
  if (typeof answer !== "string") return answer;
  if (answer === "0x") {
    const summary = `The node of chain ${chainId} ignores state overrides, so a fill cannot be simulated.`;
    throw new AtlasError("NODE_REFUSED", summary, "Use a node that takes them in eth_call.");
  }
  const [done, revertData, gasUsed, changes] = abi.decodeFunctionResult("probe", answer) as unknown as [
    bigint,
    string,
    bigint,
    bigint[],
  ];
  if (done < steps.length) return { revertData };
  const gas = steps.reduce((sum, step) => sum + TRANSACTION_GAS + COLD_GAS + calldataGas(step.data), gasUsed);
  const dataFees = await Promise.all(steps.map((step) => dataFee(submitter, step)));
  return {
    gas: { chainId, token: ZeroAddress, amount: dataFees.reduce((sum, fee) => sum + fee, gas * gasPrice) },
    gasUsed: gas,
    gasPrice,
    changes: watched.map((token, index) => ({ chainId, token, amount: changes[index] })),
  };
}

function calldataGas(data: string): bigint {
  return getBytes(data).reduce((sum, byte) => sum + (byte === 0 ? 4n : 16n), 0n);
}
