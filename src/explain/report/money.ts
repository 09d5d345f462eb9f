import { getLogs } from "../../chain/logs";
import { word } from "../../protocol/encoding";
import { sameAddress, ZERO_ADDRESS } from "../../protocol/operations";
import { addGasCharges, matchTurns } from "../../core/result/solvers";
import { exact } from "../figures";
import { readBalance } from "../names/tokens";
import { optional } from "../optional";
import { CALLS } from "../trace/calls";
import { lastingCalls, undoneBy } from "../trace/frame";
import type { MetacallReport, Money, NetTransfer } from "../types";
import type { MetacallEnding } from "./ending";
import type { MetacallContext } from "./metacall-context";
import { mergeTransfers, transfersOf } from "./transfers";

const MAX_TRANSFERS = 40;

/** Who paid what, where the tokens went, and what stayed in the environment. */
export async function moneyOf(
  metacall: MetacallContext,
  ending: MetacallEnding,
  bundlerFee: bigint,
  environment?: string,
): Promise<Pick<MetacallReport, "money" | "bundlerResult">> {
  const { context, events, sent, notes } = metacall;
  const value = valueSpent(metacall, ending);
  const inSteps = transfersOf(metacall);
  const valueTransfer = { token: ZERO_ADDRESS, from: sent.bundler, to: context.addresses.atlas, amount: value };
  const all = mergeTransfers([valueTransfer, ...inSteps]);
  if (all.length > MAX_TRANSFERS) notes.push(`${all.length - MAX_TRANSFERS} further transfers are left out.`);
  if (ending.status === "rejected" && value > 0n) noteKeptValue(metacall);
  noteSweep(metacall);

  const refund = events.summary?.ethPaidToBundler ?? 0n;
  const refundedTo = sent.gasRefundBeneficiary === ZERO_ADDRESS ? sent.bundler : sent.gasRefundBeneficiary;
  const ownRefund = sameAddress(refundedTo, sent.bundler) ? refund : 0n;
  const money = {
    charges: await chargesOf(metacall),
    refund,
    refundedTo,
    surcharge: events.summary?.netGasSurcharge ?? 0n,
    transfers: all.slice(0, MAX_TRANSFERS),
    left: environment && events.summary ? await leftIn(metacall, environment, all) : undefined,
  };
  return { money, bundlerResult: { value, net: ownRefund + nativeChange(all, sent.bundler) - bundlerFee } };
}

/** Atlas returns the value of a metacall that fails or is rejected, except that 1.6.2 keeps it after a rejection. */
function valueSpent({ context, sent, phases }: MetacallContext, { status, reverted }: MetacallEnding): bigint {
  if (reverted || status === "failed" || (phases && undoneBy(phases.metacall))) return 0n;
  return status !== "rejected" || context.release === "1.6.2" ? sent.value : 0n;
}

function nativeChange(transfers: NetTransfer[], account: string): bigint {
  let change = 0n;
  for (const { from, to, amount } of transfers.filter(({ token }) => token === ZERO_ADDRESS)) {
    if (sameAddress(to, account)) change += amount;
    if (sameAddress(from, account)) change -= amount;
  }
  return change;
}

function noteKeptValue({ context, sent, namer, notes }: MetacallContext): void {
  notes.push(
    `Atlas 1.6.2 kept the bundler's value of ${exact(sent.value, namer.native)} when it rejected the metacall. ` +
      `It stays in Atlas at ${context.addresses.atlas}, credited to nobody, and cannot be withdrawn. ` +
      "Later releases return it, and so does the revert under reuseUserOp.",
  );
}

// A charge shows only as the change of a bond over the block, so it cannot be told if Atlas had other dealings with it.
async function chargesOf({ context, sent, events, receipt, logs }: MetacallContext): Promise<Money["charges"]> {
  if (events.turns.length === 0) return [];
  const solvers = matchTurns(sent.bundle, events.turns);
  const block = receipt.blockNumber;
  const read = await optional(addGasCharges(context, solvers, block).then(() => true));
  const inBlock = await optional(getLogs(context.rpc, { address: context.addresses.atlas }, block, block));
  const others = (inBlock ?? []).filter(({ logIndex }) => !logs.some(({ index }) => index === Number(logIndex)));

  return solvers.flatMap(({ from: account, status, blame, gasCharge }, solver): Money["charges"] => {
    const topic = `0x${word(account)}`;
    if (read && !others.some(({ topics }) => topics.includes(topic)))
      return gasCharge ? [{ solver, account, amount: gasCharge }] : [];
    return status === "skipped" || blame === "bundler" ? [] : [{ solver, account }];
  });
}

async function leftIn(
  metacall: MetacallContext,
  environment: string,
  transfers: NetTransfer[],
): Promise<Money["left"]> {
  const received = transfers.filter(({ to }) => to === environment).map(({ token }) => token);
  const tokens = [...new Set([ZERO_ADDRESS, metacall.blockContext.module?.bidToken ?? ZERO_ADDRESS, ...received])];
  const balances = await Promise.all(
    tokens
      .slice(0, MAX_TRANSFERS)
      .map((token) => readBalance(metacall.context.rpc, token, environment, metacall.receipt.blockNumber)),
  );
  if (balances[0] === undefined) return undefined;
  return balances.flatMap((amount, index) => (amount ? [{ token: tokens[index], amount }] : []));
}

// A module that forgets a native bid sees no error: the wrapper hands it to Atlas once the hook has returned.
function noteSweep({ phases, namer, notes }: MetacallContext): void {
  if (!phases?.allocate || phases.allocate.error || undoneBy(phases.allocate)) return;
  const sweep = lastingCalls(phases.allocate).find(
    (frame) => CALLS.contribute.is(frame) && CALLS.allocate.is(frame.parent!),
  );
  if (!sweep?.value) return;
  const amount = exact(sweep.value, namer.native);
  notes.push(
    `allocateValue left ${amount} in the environment. Atlas took it, for the winner's gas or else the bundler.`,
  );
}
