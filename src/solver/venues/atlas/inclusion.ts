import type { AtlasClient } from "../../../adapters/ethers/client";
import { isRpcError } from "../../../chain/errors";
import type { Rpc } from "../../../chain/ports";
import { getBalance } from "../../../chain/reads";
import { getReceipt, type RawLog, waitForReceipt } from "../../../chain/receipts";
import { readNumber, readWords } from "../../../core/read";
import { checksummed, encodeCall, word } from "../../../protocol/encoding";
import { readEvents } from "../../../protocol/events";
import { type DAppOperation, sameAddress, type UserOperation, ZERO_ADDRESS } from "../../../protocol/operations";
import { decodeSolverOutcome } from "../../../protocol/outcomes";
import { hintsOfUpdate } from "../../../protocol/svr";
import type { Outcome } from "../../venue";
import { twinsOf } from "./hints";
import type { MinedMetacall } from "./metacall-index";
import type { OpenBid } from "./open-bid";

/** Whether a metacall ends this bid's auction. Atlas's events do not name the user operation, so its calldata must. */
export function decides(client: AtlasClient, { block, transaction }: MinedMetacall, bid: OpenBid): boolean {
  if (!transaction || block < bid.firstBlock) return false;
  const { to, input } = transaction;
  if (input.includes(bid.mark)) return true;
  if (!bid.hashIsUnique || !input.includes(bid.userOpHash.slice(2))) return false;
  // A forwarder's calldata has no known shape. In Atlas's own, anybody could quote the hash in some other field.
  if (!sameAddress(to ?? ZERO_ADDRESS, client.addresses.atlas)) return true;
  const parsed = client.contracts.atlas.interface.parseTransaction({ data: input });
  return (parsed?.args[2] as DAppOperation | undefined)?.userOpHash === bid.userOpHash;
}

/** The twins that a metacall has decided, if its user's call is an SVR update. */
export function twinsLandedBy(client: AtlasClient, { transaction }: MinedMetacall): string | undefined {
  if (!transaction || !sameAddress(transaction.to ?? ZERO_ADDRESS, client.addresses.atlas)) return undefined;
  const parsed = client.contracts.atlas.interface.parseTransaction({ data: transaction.input });
  const hints = hintsOfUpdate((parsed?.args[0] as UserOperation | undefined)?.data ?? "0x");
  return hints && twinsOf(hints);
}

/** What became of a bid in the metacall that decided its auction. It does not throw, since the logs hold the verdict. */
export async function readInclusion(client: AtlasClient, metacall: MinedMetacall, bid: OpenBid): Promise<Outcome> {
  const { turns } = readEvents(client.addresses.atlas, metacall);
  const won = turns.find(({ success }) => success);
  const where = {
    hash: metacall.hash,
    mined: { chainId: Number(client.domain.chainId), block: metacall.block },
    winner: won && { solver: won.solverTo, amount: won.bidAmount },
  };
  const lost = { status: "lost", cause: won ? "outbid" : "left-out", ...where } as const;
  if (!metacall.transaction?.input.includes(bid.mark)) return lost;

  const turn = turns.find(({ solverFrom, solverTo }) => solverFrom === bid.from && solverTo === bid.solver);
  // A node may have pruned the state that this needs.
  const read = await readRealized(client, metacall, bid, turn?.success === true).catch(() => undefined);
  const money = read ?? { detail: "The node did not give the balances around this block." };
  if (!turn) return { ...lost, ...money };
  if (turn.success) return { status: "won", ...where, ...money };
  return { status: "failed", cause: decodeSolverOutcome(turn.result)[0], ...where, ...money };
}

/** No event tells the gas charge or a change of the native balance, so holdings are read before and after the block. */
async function readRealized(
  { rpc, addresses: { atlas }, domain }: AtlasClient,
  metacall: MinedMetacall,
  bid: OpenBid,
  won: boolean,
): Promise<Pick<Outcome, "realized" | "gas"> | undefined> {
  const change = async (read: (block: number) => Promise<bigint>): Promise<bigint> => {
    const [before, after] = await Promise.all([read(metacall.block - 1), read(metacall.block)]);
    return after - before;
  };
  // Pools and markets log the solver's address too, and need not be tokens.
  const changeOf = (token: string): Promise<bigint> =>
    change(
      async (block) => (await readWords(rpc, token, encodeCall("balanceOf(address)", bid.solver), block)).at(0) ?? 0n,
    );

  const [logs, bonded, unbonding, held] = await Promise.all([
    won ? logsOf(rpc, metacall, bid) : [],
    change((block) => readNumber(rpc, atlas, encodeCall("balanceOfBonded(address)", bid.from), block)),
    change((block) => readNumber(rpc, atlas, encodeCall("balanceOfUnbonding(address)", bid.from), block)),
    won ? change((block) => getBalance(rpc, bid.solver, block)) : 0n,
  ]);
  if (!logs) return undefined;
  const topic = `0x${word(bid.solver)}`;
  const tokens = new Set(logs.filter(({ topics }) => topics.includes(topic)).map((log) => checksummed(log.address)));
  tokens.delete(atlas);
  const others = [...tokens].map(async (token) => ({ token, amount: await changeOf(token) }));
  const amounts = [{ token: ZERO_ADDRESS, amount: bonded + unbonding + held }, ...(await Promise.all(others))];
  const chainId = Number(domain.chainId);
  const realized = amounts.filter(({ amount }) => amount !== 0n).map((part) => ({ chainId, ...part }));
  return { realized, gas: -(bonded + unbonding) };
}

/** A metacall's logs, or those that name the solver. Waiting for a late receipt would keep the signer from bidding. */
async function logsOf(rpc: Rpc, { hash, blockHash }: MinedMetacall, bid: OpenBid): Promise<RawLog[] | undefined> {
  const receipt = await getReceipt(rpc, hash);
  if (receipt) return receipt.logs;

  const parties = [bid.solver, bid.from].map((address) => `0x${word(address)}`);
  const query = async (topics: (string[] | null)[]): Promise<RawLog[]> => {
    const logs = await rpc.request<RawLog[]>("eth_getLogs", [{ blockHash, topics }]).catch((error: unknown) => {
      if (isRpcError(error)) return [];
      throw error;
    });
    return logs.filter(({ transactionHash }) => transactionHash === hash);
  };
  const answers = await Promise.all([query([null, parties]), query([null, null, parties])]);
  // Atlas's own event matches both queries, so an empty answer comes from a node that lacks the block.
  if (answers.every((logs) => logs.length > 0)) return answers.flat();
  return (await waitForReceipt(rpc, hash))?.logs;
}
