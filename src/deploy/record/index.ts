import type { ChainInfo } from "../network/identify";
import { readRecord, recordFile, shortName, writeAtomically } from "./file";
import { lockRecord } from "./lock";
import { type DeploymentRecord, emptyRecord } from "./schema";
import { assertCaughtUp, dropStale } from "./stale";

/** A record that may be changed. */
export interface RecordHandle {
  record: DeploymentRecord;
  /** Missing on a chain that ends with the process, whose record is never written. */
  file?: string;
  save(): void;
}

/** The records of in-process chains, so that a script can run one task after another. */
const inMemory = new WeakMap<object, DeploymentRecord>();

/** The project's record of a chain, less what a local chain has lost. It takes no lock and writes nothing. */
export async function loadRecord(
  root: string,
  chain: ChainInfo,
  report?: (line: string) => void,
): Promise<DeploymentRecord> {
  const file = fileOf(root, chain);
  const record = file ? readRecord(file, chain.id) : recall(chain);
  if (chain.kind === "public") {
    await assertCaughtUp(chain, record);
    return record;
  }
  for (const id of await dropStale(chain, record, true))
    report?.(`Dropped the record of ${id}, which this chain has lost.`);
  if (chain.kind !== "fork") return record;

  const real = readRecord(recordFile(root, chain.id), chain.id);
  await dropStale(chain, real, false);
  return {
    ...record,
    atlas: record.atlas ?? real.atlas,
    weth: record.weth ?? real.weth,
    contracts: { ...real.contracts, ...record.contracts },
    support: { ...real.support, ...record.support },
  };
}

/** Runs `action` with the record locked throughout, so that two deployments share neither a nonce nor a write. */
export async function withRecord<Result>(
  root: string,
  chain: ChainInfo,
  report: (line: string) => void,
  action: (open: RecordHandle) => Promise<Result>,
): Promise<Result> {
  const file = fileOf(root, chain);
  if (file === undefined) {
    const record = await loadRecord(root, chain, report);
    return action({ record, save: () => void inMemory.set(chain.identity, structuredClone(record)) });
  }

  const lock = await lockRecord(file, () => report(`Waiting for another deployment to release ${shortName(file)}.`));
  try {
    const record = await loadRecord(root, chain, report);
    const save = (): void => {
      lock.assertHeld();
      writeAtomically(file, `${JSON.stringify(record, null, 2)}\n`);
    };
    return await action({ record, file, save });
  } finally {
    await lock.release();
  }
}

function fileOf(root: string, { id, kind, inProcess }: ChainInfo): string | undefined {
  return inProcess ? undefined : recordFile(root, id, kind === "fork" ? "fork" : "chain");
}

function recall({ id, identity }: ChainInfo): DeploymentRecord {
  const record = inMemory.get(identity);
  return record?.chainId === id ? structuredClone(record) : emptyRecord(id);
}
