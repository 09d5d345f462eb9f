import { ZeroAddress } from "ethers";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { getCode, waitForBlock } from "../../../chain/reads";
import type { Intent, Skip } from "../../intent";
import { balanceReader } from "../../inventory/read";
import { net } from "../../kit/amounts";
import type { Fill } from "../../kit/fill";
import { type Probed, probeFill } from "../../kit/probe";
import type { Submitter } from "../../kit/submitter";
import { explainRevert, SETTLER } from "./abi";
import type { Erc7683Order } from "./order";

/** The call that fills an order, with no more in approvals and value than `maxSpent`. */
export function fillOf({ payload: order, deadline }: Intent<Erc7683Order>, fillerData: string): Fill {
  const spent = net(order.maxSpent);
  return {
    to: order.destination.settler,
    data: SETTLER.encodeFunctionData("fill", [order.orderId, order.originData, fillerData]),
    value: spent.find(({ token }) => token === ZeroAddress)?.amount ?? 0n,
    approvals: spent.filter(({ token }) => token !== ZeroAddress),
    deadline,
    unlogged: order.minReceived,
  };
}

/** Tries a fill on the destination chain, and sends nothing. */
export async function tryFill(submitter: Submitter, order: Erc7683Order, fill: Fill): Promise<Probed | Skip> {
  const { provider, chainId, address } = submitter;
  const rpc = ethersRpc(provider);
  const [latest, code] = await Promise.all([waitForBlock(rpc), getCode(rpc, fill.to)]);
  if (latest.timestamp >= order.fillDeadline) return { skip: "expired" };
  // A call to an empty account succeeds, and would give the value away.
  if (code === "0x") return { skip: "no-settler", detail: `${fill.to} has no code on chain ${chainId}.` };

  const spent = net(order.maxSpent);
  const probed = await probeFill(submitter, fill);
  if ("skip" in probed) return probed;
  if ("changes" in probed) {
    const idle = spent.length > 0 && probed.changes.every(({ amount }) => amount === 0n);
    return idle ? { skip: "already-filled", detail: "The settler takes nothing for it." } : probed;
  }
  const skip = explainRevert(probed.revertData);
  if (skip.skip !== "reverts") return skip;
  const read = balanceReader({ [chainId]: rpc });
  for (const { token, amount } of spent) {
    const balance = await read({ chainId, token, account: address });
    if (balance < amount) return { skip: "inventory", detail: `It needs ${amount} of ${token}, and has ${balance}.` };
  }
  return skip;
}
