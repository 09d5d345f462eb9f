import { Interface, ZeroAddress } from "ethers";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { AtlasError } from "../../base/errors";
import { call } from "../../chain/call";
import { abi as probeAbi } from "../../generated/abi/FillProbe";
import { runtimeCode } from "../../generated/bytecode/FillProbe";
import type { Amount, Skip } from "../intent";
import { allowanceOf, approvalSteps } from "./approvals";
import { dataFee, dataGas, intrinsicGas } from "./data-fee";
import type { Fill } from "./fill";
import type { Submitter } from "./submitter";

const PROBE = new Interface(probeAbi);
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

/** A revert, in place of the answer to a simulation. */
export interface Reverted {
  revertData: string;
}

/** Simulates a fill after its approvals, and sends nothing. The node has to take state overrides in `eth_call`. */
export async function probeFill(submitter: Submitter, fill: Fill): Promise<Probed | Reverted | Skip> {
  const { provider, address, chainId } = submitter;
  const tokens = fill.approvals.map(({ token }) => token);
  const [approvals, allowances, gasPrice] = await Promise.all([
    approvalSteps(submitter, fill.to, fill.approvals),
    Promise.all(tokens.map((token) => allowanceOf(submitter, token, fill.to))),
    submitter.gasPrice(),
  ]);
  const nonToken = tokens.find((_, index) => allowances[index] === undefined);
  if (nonToken) return { skip: "not-a-token", detail: `${nonToken} is no ERC-20 on chain ${chainId}.` };

  const steps = [...approvals, fill];
  const watched = [ZeroAddress, ...tokens];
  const request = { from: address, to: address, data: PROBE.encodeFunctionData("probe", [steps, watched]) };
  const overrides = { [address]: { code: runtimeCode } };
  const { reverted, data: answer } = await call(ethersRpc(provider), request, { overrides });
  if (reverted) return { revertData: answer };
  if (answer === "0x") {
    const summary = `The node of chain ${chainId} ignores state overrides, so a fill cannot be simulated.`;
    throw new AtlasError("NODE_REFUSED", summary, "Use a node that takes them in eth_call.");
  }
  const [done, revertData, gasUsed, changes] = PROBE.decodeFunctionResult("probe", answer) as unknown as [
    bigint,
    string,
    bigint,
    bigint[],
  ];
  if (done < steps.length) return { revertData };
  const [dataFees, dataGases] = await Promise.all([
    Promise.all(steps.map((step) => dataFee(submitter, step))),
    Promise.all(steps.map((step) => dataGas(submitter, step))),
  ]);
  const gas = steps.reduce((sum, step, index) => sum + intrinsicGas(step.data) + COLD_GAS + dataGases[index], gasUsed);
  return {
    gas: { chainId, token: ZeroAddress, amount: dataFees.reduce((sum, fee) => sum + fee, gas * gasPrice) },
    gasUsed: gas,
    gasPrice,
    changes: watched.map((token, index) => ({ chainId, token, amount: changes[index] })),
  };
}
