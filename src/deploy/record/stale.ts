import { keccak256 } from "ox/Hash";
import { getBlockNumber, getCode } from "../../chain/reads";
import { getReceipt } from "../../chain/receipts";
import { type ChainInfo, lagging } from "../network/identify";
import type { DeploymentRecord, RecordEntry } from "./schema";

/** Within this many blocks of the record's last, a replica may still lack that block. */
const RECENT_BLOCKS = 64;

/** Whether the chain has an entry's code at its address. */
export async function isOnChain({ rpc }: ChainInfo, { address, codeHash }: RecordEntry): Promise<boolean> {
  return keccak256((await getCode(rpc, address)) as `0x${string}`) === codeHash.toLowerCase();
}

/** Waits for a public node to reach the blocks in the record, or refuses it, since on it every entry would look stale. */
export async function assertCaughtUp({ name, rpc }: ChainInfo, record: DeploymentRecord): Promise<void> {
  const entries = [...Object.values(record.contracts), ...Object.values(record.support)];
  const needed = Math.max(0, ...entries.flatMap(({ transactions }) => transactions.map(({ block }) => block ?? 0)));
  if (needed === 0) return;
  let head = await getBlockNumber(rpc);
  if (Math.abs(head - needed) < RECENT_BLOCKS) {
    rpc.pin(needed);
    head = await getBlockNumber(rpc);
  }
  if (head < needed) throw lagging(name, `it is at block ${head}, and this project's record goes up to ${needed}`);
}

/**
 * Removes what a local chain has lost in a restart or a revert, and gives the ids of the project's contracts among it.
 * @param byReceipt After a restart the same code can return to the same address, without the steps that followed.
 */
export async function dropStale(chain: ChainInfo, record: DeploymentRecord, byReceipt: boolean): Promise<string[]> {
  const isEmpty = async (address: string): Promise<boolean> => (await getCode(chain.rpc, address)) === "0x";
  const dropped: string[] = [];
  for (const section of ["support", "contracts"] as const) {
    for (const [id, entry] of Object.entries(record[section])) {
      if (await isOnChain(chain, entry)) {
        if (byReceipt) await dropLostSteps(chain, entry);
        continue;
      }
      delete record[section][id];
      if (section === "contracts") dropped.push(id);
      if (entry.address === record.weth) delete record.weth;
      if (Object.values(record.atlas ?? {}).includes(entry.address)) delete record.atlas;
    }
  }
  if (record.atlas && (await isEmpty(record.atlas.atlas))) delete record.atlas;
  if (record.weth && (await isEmpty(record.weth))) delete record.weth;
  return dropped;
}

async function dropLostSteps({ rpc }: ChainInfo, entry: RecordEntry): Promise<void> {
  const [creation, ...steps] = entry.transactions;
  const isMined = await Promise.all(
    steps.map(async ({ hash }) => !hash || (await getReceipt(rpc, hash)) !== undefined),
  );
  entry.transactions = [creation, ...steps.filter((_, index) => isMined[index])];
  if (isMined.includes(false)) entry.finished = false;
}
