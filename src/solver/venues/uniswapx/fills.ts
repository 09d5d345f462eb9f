import { ZeroAddress } from "ethers";
import { z } from "zod";
import { AtlasError } from "../../../base/errors";
import { waitForReceipt } from "../../../chain/receipts";
import type { Amount, Holding, Intent, Skip } from "../../intent";
import { net } from "../../kit/amounts";
import { BOT_TIMEOUT_MS } from "../../kit/chains";
import { type Fill, recoverFill, sendFill } from "../../kit/fill";
import { probeFill } from "../../kit/probe";
import { readStored } from "../../kit/stored";
import type { SubmissionHooks } from "../../kit/submitter";
import type { Json, Outcome, Simulated, Withdrawn } from "../../venue";
import { FILLER, REACTOR } from "./abi";
import { resolve } from "./decay";
import { decodeOrder } from "./decode";
import { type Reactors, wallTime } from "./reactor";
import { explainRevert } from "./reverts";
import type { DutchOrder, DutchTerms, UniswapXAction } from "./types";

/** Setting an allowance to zero, which a fill that decayed after it was priced makes necessary. */
const REVOKE_GAS = 30_000n;

const CHECKPOINT = z.object({
  version: z.literal(1),
  order: z.object({ encodedOrder: z.string(), signature: z.string() }),
  reactor: z.string(),
  type: z.enum(["exclusive-dutch", "v2-dutch"]),
  /** The native token that went with the fill, some of which the reactor may refund. */
  value: z.string().regex(/^\d+$/),
  fill: z.json(),
});

/** A gas cost with room for two full blocks, so that a fill is not priced out between its approval and itself. */
export const withHeadroom = (wei: bigint): bigint => (wei * 81n) / 64n;

/** Simulates, sends and recovers fills. */
export class Fills {
  constructor(
    readonly reactors: Reactors,
    readonly filler: string | undefined,
  ) {}

  async simulate(intent: Intent<DutchOrder>, action: UniswapXAction): Promise<Simulated<Fill> | Skip> {
    const { submitter } = this.reactors;
    const order = intent.payload;
    const fill = this.#fillOf(intent, action);
    const probed =
      (await this.#obstacle(order)) ?? (await probeFill(submitter, action.sale ? fill : withInputWatched(order, fill)));
    if ("skip" in probed) return probed;
    if ("revertData" in probed) return explainRevert(probed.revertData);
    const short = !action.sale && shortfall(action.terms, probed.changes);
    if (short) return short;

    const { gasPrice: price, gasUsed } = probed;
    const [now, last] = [action.terms.timestamp, order.deadline].map((at) => resolve(order, submitter.address, at));
    const falls = now.outputs.some(({ amount }, index) => amount > last.outputs[index].amount);
    const cost = probed.gas.amount + (falls ? BigInt(fill.approvals.length) * REVOKE_GAS * price : 0n);
    const { gasBudget } = action;
    if (gasBudget !== undefined && withHeadroom(cost) > gasBudget) {
      const skip = {
        skip: "unprofitable",
        detail: `Gas would take ${cost} wei, and the fill can spare ${gasBudget} wei.`,
      };
      return falls || now.input < last.input ? { ...skip, retryAt: wallTime(1n, 0n) } : skip;
    }
    const gas = { ...probed.gas, amount: cost };
    const needs = net([...(action.sale ? [] : action.terms.outputs), { ...gas, amount: withHeadroom(cost) }]);
    const maxFeePerGas = gasBudget === undefined || cost === 0n ? undefined : (price * gasBudget) / cost;
    return {
      prepared: { ...fill, gasUsed, maxFeePerGas },
      costs: [gas],
      funding: [needs.map((need): Holding => ({ ...need, account: submitter.address }))],
    };
  }

  async settle(order: DutchOrder, fill: Fill, hooks: SubmissionHooks): Promise<Outcome | Withdrawn> {
    const checks = { obstacle: () => this.#obstacle(order), explain: explainRevert };
    const end = await sendFill(this.reactors.submitter, fill, checks, withOrderSaved(order, fill.value, hooks));
    return "skip" in end ? end : this.#conclude(order, fill.value, end);
  }

  async recover(state: Json, hooks: SubmissionHooks): Promise<Outcome | Withdrawn> {
    const saved = readStored(CHECKPOINT, state, "UniswapX fill");
    // The reactor may have left the venue's list since.
    const order = decodeOrder(saved.order, new Map([[saved.reactor, saved.type]]));
    if ("skip" in order) throw new AtlasError("RECORD_DAMAGED", `${order.detail}`, "Restore the journal.");
    const value = BigInt(saved.value);
    const outcome = await recoverFill(() => this.reactors.submitter, saved.fill, withOrderSaved(order, value, hooks));
    return "skip" in outcome ? outcome : this.#conclude(order, value, outcome);
  }

  async #obstacle(order: DutchOrder): Promise<Skip | undefined> {
    return this.reactors.obstacle(order, await this.reactors.timestamp());
  }

  #fillOf({ payload: order, deadline }: Intent<DutchOrder>, { terms, sale }: UniswapXAction): Fill {
    const signed = { order: order.encodedOrder, signature: order.signature };
    if (sale) {
      const data = FILLER.encodeFunctionData("fill", [order.reactor, signed, sale]);
      return { to: fillerOrThrow(this.filler), data, value: 0n, approvals: [], deadline };
    }
    return {
      to: order.reactor,
      data: REACTOR.encodeFunctionData("execute", [signed]),
      value: terms.outputs.find(({ token }) => token === ZeroAddress)?.amount ?? 0n,
      approvals: terms.outputs.filter(({ token }) => token !== ZeroAddress),
      deadline,
    };
  }

  /** Tells a race that was lost from a fill that is broken, and counts the reactor's refund. */
  async #conclude(order: DutchOrder, value: bigint, outcome: Outcome): Promise<Outcome> {
    try {
      if (outcome.status === "won") return value > 0n ? await this.#withRefund(order, value, outcome) : outcome;
      if (outcome.cause === "allowance-left") return outcome;
      const spent = await this.reactors.spent(order);
      return spent ? { ...outcome, status: "lost", cause: spent.skip, detail: spent.detail } : outcome;
    } catch {
      // The fill has ended, and a node that is down must not make it look open.
      return outcome;
    }
  }

  async #withRefund(order: DutchOrder, value: bigint, outcome: Outcome): Promise<Outcome> {
    const { address, chainId } = this.reactors.submitter;
    const receipt = await waitForReceipt(this.reactors.rpc, outcome.hash!, { timeoutMs: BOT_TIMEOUT_MS });
    if (!receipt) return outcome;
    const terms = await this.reactors.terms(order, address, await this.reactors.timestamp(receipt.block));
    if ("skip" in terms) return outcome;
    const paid = terms.outputs.find(({ token }) => token === ZeroAddress)?.amount ?? 0n;
    const refund = { chainId, token: ZeroAddress, amount: value - paid };
    return { ...outcome, realized: net([...(outcome.realized ?? []), refund]) };
  }
}

/** The callback contract, for a fill that cannot do without. */
export function fillerOrThrow(filler: string | undefined): string {
  if (filler) return filler;
  const remedy = "Deploy UniswapXFiller, and give uniswapXVenue its address as filler.";
  throw new AtlasError("INVALID_CONFIG", "A routed fill needs a callback contract.", remedy);
}

/** The fill with its input among the approvals, whose balances the probe watches. */
function withInputWatched({ input: { token } }: DutchOrder, fill: Fill): Fill {
  const watched = fill.approvals.some((approval) => approval.token === token);
  return watched ? fill : { ...fill, approvals: [...fill.approvals, { token, amount: 0n }] };
}

/** The reactor does not check that the input arrives, and the swapper chooses the token. */
function shortfall({ input, outputs }: DutchTerms, changes: Amount[]): Skip | undefined {
  const missing = net([input], [...outputs, ...changes]).find(({ amount }) => amount > 0n);
  return (
    missing && { skip: "short-input", detail: `The fill would leave us ${missing.amount} of ${missing.token} short.` }
  );
}

/** Hooks that put the order into each checkpoint. */
function withOrderSaved(order: DutchOrder, value: bigint, hooks: SubmissionHooks): SubmissionHooks {
  const { encodedOrder, signature, reactor, type } = order;
  const saved = { version: 1, order: { encodedOrder, signature }, reactor, type, value: String(value) };
  return { signal: hooks.signal, sent: () => hooks.sent(), checkpoint: (fill) => hooks.checkpoint({ ...saved, fill }) };
}
