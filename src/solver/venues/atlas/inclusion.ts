import { type TransactionResponse, type TransactionReceipt, ZeroAddress, zeroPadValue } from "ethers";
import { TestToken__factory } from "../../../generated";
import { type DAppOperation, sameAddress } from "../../../protocol/operations";
import { decodeSolverOutcome } from "../../../protocol/outcomes";
import type { AtlasClient } from "../../../sdk";
import { tryRead } from "../../../sdk/chain";
import { readEvents } from "../../../sdk/result/events";
import type { Amount } from "../../intent";
import type { Outcome } from "../../venue";
import type { OpenBid } from "./open-bid";

/** Whether a metacall ends this bid's auction. Atlas's events do not name the user operation, so its calldata must. */
export function decides(client: AtlasClient, { to, data }: TransactionResponse, bid: OpenBid): boolean {
  if (data.includes(bid.mark)) return true;
  if (!bid.hashIsUnique || !data.includes(bid.userOpHash.slice(2))) return false;
  // A forwarder's calldata has no known shape. In Atlas's own, anybody could quote the hash in some other field.
  if (!sameAddress(to ?? ZeroAddress, client.addresses.atlas)) return true;
  const call = client.contracts.atlas.interface.parseTransaction({ data });
  return (call?.args[2] as DAppOperation | undefined)?.userOpHash === bid.userOpHash;
}

/** What became of a bid in the metacall that decided its auction. */
export async function readInclusion(
  client: AtlasClient,
  transaction: TransactionResponse,
  receipt: TransactionReceipt,
  bid: OpenBid,
): Promise<Outcome> {
  const where = { hash: receipt.hash, mined: { chainId: Number(client.domain.chainId), block: receipt.blockNumber } };
  const { turns } = readEvents(client.addresses.atlas, receipt);
  const lost = {
    status: "lost",
    cause: turns.some(({ success }) => success) ? "outbid" : "left-out",
    ...where,
  } as const;
  if (!transaction.data.includes(bid.mark)) return lost;

  const turn = turns.find(({ solverFrom, solverTo }) => solverFrom === bid.from && solverTo === bid.solver);
  // A node may have pruned the state that this needs, and the verdict stands without it.
  const realized = await readRealized(client, receipt, bid, turn?.success === true).catch(() => undefined);
  const detail = realized ? undefined : "The node did not give the balances around this block.";
  if (!turn) return { ...lost, realized, detail };
  if (turn.success) return { status: "won", ...where, realized, detail };
  return { status: "failed", cause: decodeSolverOutcome(turn.result)[0], ...where, realized, detail };
}

/** No event tells the gas charge or a change of the native balance, so holdings are read before and after the block. */
async function readRealized(
  { provider, contracts: { atlas }, domain }: AtlasClient,
  { blockNumber, logs }: TransactionReceipt,
  { from, solver }: OpenBid,
  ran: boolean,
): Promise<Amount[]> {
  const change = async (read: (at: { blockTag: number }) => Promise<bigint>): Promise<bigint> => {
    const [before, after] = await Promise.all([blockNumber - 1, blockNumber].map((blockTag) => read({ blockTag })));
    return after - before;
  };
  const topic = zeroPadValue(solver, 32);
  const tokens = new Set(ran ? logs.filter(({ topics }) => topics.includes(topic)).map(({ address }) => address) : []);
  tokens.delete(atlas.target as string);

  const native = Promise.all([
    change((at) => atlas.balanceOfBonded(from, at)),
    change((at) => atlas.balanceOfUnbonding(from, at)),
    ran ? change(({ blockTag }) => provider.getBalance(solver, blockTag)) : 0n,
  ]).then(([bonded, unbonding, held]) => ({ token: ZeroAddress, amount: bonded + unbonding + held }));
  const others = [...tokens].map(async (token) => {
    const erc20 = TestToken__factory.connect(token, provider);
    // Pools and markets log the solver's address too, and need not be tokens.
    return { token, amount: (await tryRead(change((at) => erc20.balanceOf(solver, at)))) ?? 0n };
  });
  const amounts = await Promise.all([native, ...others]);
  return amounts.filter(({ amount }) => amount !== 0n).map((part) => ({ chainId: Number(domain.chainId), ...part }));
}
