import { z } from "zod";
import { address as addressRule } from "../../base/address";

/** The version of the record's format. A change that an older reader would misread needs a new one, and a migration. */
export const FORMAT = 1;

const address = z.string().refine((text) => addressRule.read(text) !== undefined, "expected an address");
const hash = z.string().regex(/^0x[0-9a-f]{64}$/i, "expected a 32-byte hash");
const count = z.int().nonnegative();

// Loose objects keep the keys that they do not know, so that a note added by hand survives a write.
const transaction = z.looseObject({
  step: z.string(),
  from: address,
  nonce: count,
  /** Missing until the node has told it, and for good if the node had pruned the transaction by then. */
  hash: hash.optional(),
  block: count.optional(),
});

const spec = z.looseObject({
  contract: z.string(),
  kind: z.enum(["module", "solver", "support"]),
  atlas: address.optional(),
  arguments: z.array(z.json()),
  bytecodeHash: hash,
  /** The same without the metadata hashes. Older entries lack it. */
  strippedHash: hash.optional(),
});

const entry = spec.extend({
  address,
  codeHash: hash,
  finished: z.boolean(),
  transactions: z.array(transaction).min(1),
  /** On a public chain, a block well before the creation. A chain that has it is the same chain. */
  anchor: z.looseObject({ block: count, hash }).optional(),
  /** Steps whose effect was found on the chain, with no transaction of this project's to show for it. */
  observed: z.array(z.string()).optional(),
  replaced: z.array(spec.extend({ address })),
});

const section = z.enum(["contracts", "support"]);

/** A record file. */
export const recordSchema = z.looseObject({
  format: z.literal(FORMAT),
  chainId: count,
  atlas: z
    .looseObject({ atlas: address, verification: address, simulator: address, sorter: address.optional() })
    .optional(),
  weth: address.optional(),
  contracts: z.record(z.string(), entry),
  support: z.record(z.string(), entry),
  pending: z
    .looseObject({
      section,
      id: z.string(),
      transaction,
      creates: spec.optional(),
      codeSize: count.optional(),
      callHash: hash.optional(),
      afterBlock: count.optional(),
    })
    .optional(),
});

/** All that a project has deployed on one chain. */
export type DeploymentRecord = z.infer<typeof recordSchema>;
/** One deployed contract. */
export type RecordEntry = z.infer<typeof entry>;
/** One mined transaction of an entry. */
export type RecordedTx = z.infer<typeof transaction>;
/** What a contract is made from. */
export type DeploymentSpec = z.infer<typeof spec>;
/** The one transaction that may be on its way. */
export type PendingStep = NonNullable<DeploymentRecord["pending"]>;
/** Where an entry lies: among the project's contracts, or among the runtime and WETH. */
export type EntryKey = Pick<PendingStep, "section" | "id">;

/** The record of a chain on which nothing is deployed. */
export function emptyRecord(chainId: number): DeploymentRecord {
  return { format: FORMAT, chainId, contracts: {}, support: {} };
}

/** An entry, if there is one. An id such as `toString` finds nothing inherited. */
export function entryAt(record: DeploymentRecord, { section, id }: EntryKey): RecordEntry | undefined {
  return Object.hasOwn(record[section], id) ? record[section][id] : undefined;
}
