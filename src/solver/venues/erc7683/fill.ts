import { ZeroAddress } from "ethers";
import { net } from "../../amounts";
import type { Intent, Skip } from "../../intent";
import { balanceReader } from "../../inventory/read";
import type { Fill } from "../../submit/fill";
import { type Probed, probeFill } from "../../submit/probe";
import { rpc } from "../../rpc";
import type { Submitter } from "../../submit/submitter";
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
  const [latest, code] = await Promise.all([
    rpc<{ timestamp: string }>(provider, "eth_getBlockByNumber", ["latest", false]),
    rpc<string>(provider, "eth_getCode", [fill.to, "latest"]),
  ]);
  if (Number(latest.timestamp) >= order.fillDeadline) return { skip: "expired" };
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
  const read = balanceReader({ [chainId]: provider });
  for (const { token, amount } of spent) {
    const balance = await read({ chainId, token, account: address });
    if (balance < amount) return { skip: "inventory", detail: `It needs ${amount} of ${token}, and has ${balance}.` };
  }
  return skip;
}
