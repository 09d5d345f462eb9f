import { dataLength, Interface } from "ethers";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { call } from "../../chain/call";
import type { Submitter } from "./submitter";

const ERC20 = new Interface([
  "function approve(address spender, uint256 amount)",
  "function allowance(address owner, address spender) view returns (uint256)",
]);

/** An allowance that a fill needs. */
export interface Approval {
  token: string;
  amount: bigint;
}

/** A call from the submitter's account. */
export interface AccountCall {
  to: string;
  data: string;
  value: bigint;
}

/** The call that sets an allowance. What it returns is never decoded, since some tokens return nothing. */
export function approvalStep(spender: string, { token, amount }: Approval): AccountCall {
  return { to: token, data: ERC20.encodeFunctionData("approve", [spender, amount]), value: 0n };
}

/** The account's allowance to `spender`, or nothing if `token` is no ERC-20. */
export async function allowanceOf(submitter: Submitter, token: string, spender: string): Promise<bigint | undefined> {
  const { provider, address } = submitter;
  const data = ERC20.encodeFunctionData("allowance", [address, spender]);
  const answer = await call(ethersRpc(provider), { from: address, to: token, data });
  return !answer.reverted && dataLength(answer.data) >= 32 ? BigInt(answer.data.slice(0, 66)) : undefined;
}

/** The calls that make each allowance exact. One that is set goes to zero first, as USDT demands. */
export async function approvalSteps(
  submitter: Submitter,
  spender: string,
  approvals: Approval[],
): Promise<AccountCall[]> {
  const steps = approvals.map(async ({ token, amount }) => {
    const current = (await allowanceOf(submitter, token, spender)) ?? 0n;
    if (current === amount) return [];
    const amounts = current === 0n || amount === 0n ? [amount] : [0n, amount];
    return amounts.map((next) => approvalStep(spender, { token, amount: next }));
  });
  return (await Promise.all(steps)).flat();
}
