import { ZeroAddress, zeroPadValue } from "ethers";
import { addGasCharges, matchTurns } from "../../sdk/result/solvers";
import { exact } from "../figures";
import { readBalance } from "../names/tokens";
import { optional } from "../optional";
import { CALLS } from "../trace/calls";
import { lastingCalls, undoneBy } from "../trace/frame";
import type { Money, Transfer } from "../types";
import type { Scene } from "./scene";
import { transfersOf } from "./transfers";

const MAX_TRANSFERS = 40;

/** Who paid what, where the tokens went, and what stayed in the environment. */
export async function moneyOf(scene: Scene, environment?: string): Promise<Money> {
  const { events, sent, notes } = scene;
  const all = transfersOf(scene);
  if (all.length > MAX_TRANSFERS) notes.push(`${all.length - MAX_TRANSFERS} further transfers are left out.`);
  const transfers = all.slice(0, MAX_TRANSFERS);
  noteSweep(scene);
  return {
    charges: await chargesOf(scene),
    refund: events.summary?.ethPaidToBundler ?? 0n,
    refundedTo: sent.gasRefundBeneficiary === ZeroAddress ? sent.bundler : sent.gasRefundBeneficiary,
    surcharge: events.summary?.netGasSurcharge ?? 0n,
    transfers,
    left: environment && events.summary ? await leftIn(scene, environment, all) : undefined,
  };
}

// A charge shows only as the change of a bond over the block, so it cannot be told if Atlas had other dealings with it.
async function chargesOf({ context, sent, events, receipt, logs }: Scene): Promise<Money["charges"]> {
  if (events.turns.length === 0) return [];
  const solvers = matchTurns(sent.bundle, events.turns);
  const block = receipt.blockNumber;
  const read = await optional(addGasCharges(context, solvers, block).then(() => true));
  const inBlock = await optional(
    context.provider.getLogs({ address: context.addresses.atlas, fromBlock: block, toBlock: block }),
  );
  const others = (inBlock ?? []).filter(({ index }) => !logs.some((own) => own.index === index));

  return solvers.flatMap(({ from: account, status, blame, gasCharge }, solver): Money["charges"] => {
    const topic = zeroPadValue(account, 32);
    if (read && !others.some(({ topics }) => topics.includes(topic)))
      return gasCharge ? [{ solver, account, amount: gasCharge }] : [];
    return status === "skipped" || blame === "bundler" ? [] : [{ solver, account }];
  });
}

async function leftIn(scene: Scene, environment: string, transfers: Transfer[]): Promise<Money["left"]> {
  const received = transfers.filter(({ to }) => to === environment).map(({ token }) => token);
  const tokens = [...new Set([ZeroAddress, scene.circumstances.module?.bidToken ?? ZeroAddress, ...received])];
  const balances = await Promise.all(
    tokens
      .slice(0, MAX_TRANSFERS)
      .map((token) => readBalance(scene.context.provider, token, environment, scene.receipt.blockNumber)),
  );
  if (balances[0] === undefined) return undefined;
  return balances.flatMap((amount, index) => (amount ? [{ token: tokens[index], amount }] : []));
}

// A module that forgets a native bid sees no error: the wrapper hands it to Atlas once the hook has returned.
function noteSweep({ phases, namer, notes }: Scene): void {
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
