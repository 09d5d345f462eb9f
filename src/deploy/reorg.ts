// A transaction counts as done at one confirmation, so a rerun checks that the chain still has what the record says.
import { toQuantity } from "../base/bigint";
import { printable } from "../base/text";
import { getBlock, getTransaction } from "../chain/reads";
import { getReceipt } from "../chain/receipts";
import { entryAt, type EntryKey, type RecordedTx, type RecordEntry } from "./record/schema";
import { resumeEarlier } from "./send/policy";
import type { DeploymentSender } from "./send/sender";

/**
 * Takes out of the record the steps that a public chain has lost, of one entry and of the bundled runtime, so that they
 * are sent again. A lost contract is created again only if it would get its recorded address, on the recorded chain.
 * @returns Whether the entry itself has to be created again.
 */
export async function forgetLostSteps(sender: DeploymentSender, key: EntryKey): Promise<boolean> {
  const { record } = sender.open;
  const own = entryAt(record, key);
  const entries = Object.entries(record.support);
  if (own) entries.push([key.id, own]);
  const lost: RecordedTx[] = [];
  for (const transaction of entries.flatMap(([, entry]) => entry.transactions)) {
    if (await isLost(sender, transaction)) lost.push(transaction);
  }
  if (lost.length === 0) return false;

  const uncreated = entries.map(([, entry]) => entry).filter(({ transactions }) => lost.includes(transactions[0]));
  if (uncreated.length > 0 && !(await canCreateAgain(sender, uncreated, lost))) return false;
  for (const [id, entry] of entries) {
    const [creation, ...steps] = entry.transactions;
    const names = entry.transactions.filter((one) => lost.includes(one)).map(({ step }) => step);
    if (names.length === 0) continue;
    sender.warn(printable(`The chain has lost these steps of ${id} in a reorg: ${names.join(", ")}.`, 1000));
    entry.transactions = [creation, ...steps.filter((step) => !lost.includes(step))];
    entry.finished = false;
    if (entry !== own) forgetSupport(sender, id, lost.includes(creation));
  }
  return own !== undefined && uncreated.includes(own);
}

// A null receipt proves nothing, since nodes prune receipts and let them trail. The recorded block has to lack the hash.
async function isLost({ chain }: DeploymentSender, transaction: RecordedTx): Promise<boolean> {
  const { from, nonce, hash, block } = transaction;
  if (hash === undefined || block === undefined) return false;
  const receipt = await getReceipt(chain.rpc, hash);
  if (receipt) return !receipt.succeeded;
  const params = [toQuantity(block), false];
  const mined = await chain.rpc.request<{ transactions: string[] } | null>("eth_getBlockByNumber", params);
  if (!mined || mined.transactions.includes(hash)) return false;

  // A reorg often puts a transaction back in the pool.
  if (!(await getTransaction(chain.rpc, hash))) return true;
  const result = await resumeEarlier(chain, { from, nonce, attempts: [{ hash, cancels: false }] });
  if (result.status === "pending" || result.status === "unknown") throw result.error;
  return result.status !== "succeeded";
}

async function canCreateAgain(
  sender: DeploymentSender,
  uncreated: RecordEntry[],
  lost: RecordedTx[],
): Promise<boolean> {
  if (uncreated.some(({ transactions }) => transactions[0].from !== sender.deployer)) return false;
  const nonces = lost.filter(({ from }) => from === sender.deployer).map(({ nonce }) => nonce);
  if (Math.min(...nonces) !== (await sender.nextNonce())) return false;
  // A chain that was reset, or another with the same id, has other old blocks.
  const { anchor } = uncreated[0];
  return anchor !== undefined && (await getBlock(sender.chain.rpc, anchor.block))?.hash === anchor.hash;
}

function forgetSupport({ open: { record } }: DeploymentSender, id: string, isUncreated: boolean): void {
  const { address } = record.support[id];
  if (address === record.weth) delete record.weth;
  if (id !== "weth" && id !== "router") {
    if (record.support.simulator) record.support.simulator.finished = false;
    if (Object.values(record.atlas ?? {}).includes(record.support.simulator?.address ?? address)) delete record.atlas;
  }
  if (isUncreated) delete record.support[id];
}
