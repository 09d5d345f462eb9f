import { getAddress, id, type Log, ZeroAddress, zeroPadValue } from "ethers";
import { addGasCharges, matchTurns } from "../../sdk/result/solvers";
import { exact } from "../figures";
import { readBalance } from "../names/tokens";
import { optional } from "../optional";
import { CALLS } from "../trace/calls";
import { type Frame, lastingCalls, movesValue, undoneBy } from "../trace/frame";
import { framesOf } from "../trace/phases";
import type { Money, Transfer } from "../types";
import type { Scene } from "./scene";

const TRANSFER = id("Transfer(address,address,uint256)");
const MAX_TRANSFERS = 40;

/** Who paid what, where the tokens went, and what stayed in the environment. */
export async function moneyOf(scene: Scene, environment?: string): Promise<Money> {
  const { events, sent, logs, notes } = scene;
  const all = merge([...nativeTransfers(scene), ...logs.flatMap(tokenTransfer)]);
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

function nativeTransfers({ phases, sent, context }: Scene): Transfer[] {
  if (!phases?.allocate || undoneBy(phases.allocate) || phases.allocate.error) return [];
  const steps = [phases.preOps, phases.user, ...phases.runs.flatMap(framesOf), phases.allocate];
  const payments = steps
    .filter((frame): frame is Frame => frame !== undefined && !frame.error && !undoneBy(frame))
    .flatMap((frame) => [frame, ...lastingCalls(frame)])
    .filter(movesValue)
    .map(({ from, to, value }) => ({ token: ZeroAddress, from: getAddress(from), to: getAddress(to), amount: value }));
  return [{ token: ZeroAddress, from: sent.bundler, to: context.addresses.atlas, amount: sent.value }, ...payments];
}

// ERC-721 has the same signature, with a third topic and no data.
function tokenTransfer({ address, topics, data }: Log): Transfer[] {
  if (topics[0] !== TRANSFER || topics.length !== 3 || data.length !== 66) return [];
  const [from, to] = topics.slice(1).map((topic) => getAddress(`0x${topic.slice(-40)}`));
  return [{ token: address, from, to, amount: BigInt(data) }];
}

function merge(transfers: Transfer[]): Transfer[] {
  const merged = new Map<string, Transfer>();
  for (const transfer of transfers.filter(({ from, to, amount }) => from !== to && amount > 0n)) {
    const key = transfer.token + transfer.from + transfer.to;
    merged.set(key, { ...transfer, amount: transfer.amount + (merged.get(key)?.amount ?? 0n) });
  }
  return [...merged.values()];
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
