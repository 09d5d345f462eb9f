// The twins of Hardhat's Chai matchers for reverts, events and balances. They take a metacall's result too.
import { inspect } from "node:util";
import {
  type Abi,
  type ContractErrorName,
  type ContractEventName,
  decodeEventLog,
  type Hex,
  toEventSelector,
} from "viem";
import { AtlasError } from "../../base/errors";
import { check, rule } from "../../base/input";
import { classify } from "../../chain/classify";
import type { Rpc } from "../../chain/ports";
import { type Receipt, waitForReceipt } from "../../chain/receipts";
import type { CoreContext } from "../../core/context";
import { type AddressLike, type BigNumberish, toAddress } from "../../core/input";
import type { MetacallOutcome } from "../../core/result/types";
import { sameAddress, ZERO_ADDRESS } from "../../protocol/operations";
import { decodeRevert } from "../../protocol/revert";
import { assertKnown } from "../bid";
import { isResult } from "../claims";
import { summarize } from "../summary";
import { balanceOf } from "../tokens";
import { assertHolds } from "./assertions";
import type { ViemTypes } from "./types";

/** A metacall's result, the hash of a transaction, or a promise of either. */
type Sent = MetacallOutcome | Hex | Promise<MetacallOutcome | Hex>;

/** The fixture, through which an assertion reaches the chain. */
type Chain = { readonly client: { readonly addresses: object } };

type Holder = ViemTypes["addressLike"];

const HASH = rule<string>(
  "a metacall's result or a transaction's hash",
  "Pass atlas.metacall(...) or contract.write.method(...).",
  (value) => typeof value === "string" && /^0x[\da-f]{64}$/i.test(value),
);
const CHANGE = rule<BigNumberish>(
  "a whole number",
  "Pass a bigint, which is negative for a loss.",
  (value) => typeof value === "bigint" || Number.isSafeInteger(value),
);

/**
 * Asserts that a call, a transaction, a deployment or a metacall reverts with one of a contract's errors.
 * @param args The error's arguments. Default: any.
 * @example await assertRevertedWith(module.write.setFee([1n], { account }), module, "OnlyGovernance");
 */
export async function assertRevertedWith<const ContractAbi extends Abi>(
  subject: Promise<unknown> | MetacallOutcome,
  contract: { readonly abi: ContractAbi },
  name: ContractErrorName<ContractAbi>,
  args?: readonly unknown[],
): Promise<void> {
  const data = await revertDataOf(subject);
  const errors = entriesOf(contract, "error", name);
  const found = data === undefined ? undefined : decodeRevert(data, errors);
  const holds = found?.name === name && (!args || matches(found.args, args));
  const seen = found && (found.name ? describe(found.name, found.args) : found.data === "0x" ? "no data" : found.data);
  const ending = seen ? `it reverted with ${seen}` : "it did not revert";
  assertHolds({ holds, message: `expected a revert with ${describe(name, args)}, but ${ending}` }, assertRevertedWith);
}

/**
 * Asserts that a contract emitted an event in a transaction or a metacall.
 * @param args The event's arguments, in order. Default: any.
 */
export async function assertEmitted<const ContractAbi extends Abi>(
  atlas: Chain,
  subject: Sent,
  contract: { readonly address: string; readonly abi: ContractAbi },
  name: ContractEventName<ContractAbi>,
  args?: readonly unknown[],
): Promise<void> {
  const { receipt, summary } = await readSent(atlas, subject);
  const emitted = entriesOf(contract, "event", name)
    .filter((entry) => entry.name === name)
    .flatMap((entry) => {
      // Named by position, since viem lists indexed arguments first and an ABI may name only some.
      const abi = [{ ...entry, inputs: entry.inputs.map((input, index) => ({ ...input, name: `_${index}` })) }];
      return receipt.logs
        .filter(({ address, topics }) => sameAddress(address, contract.address) && topics[0] === toEventSelector(entry))
        .map(({ data, topics }) => decodeEventLog({ abi, data: data as Hex, topics: topics as [Hex, ...Hex[]] }).args)
        .map((values) => entry.inputs.map((_, index) => (values as Record<string, unknown>)[`_${index}`]));
    });
  const holds = emitted.some((values) => !args || matches(values, args));
  const seen = emitted.map((values) => describe(name, values)).join(" and ") || "no such event";
  const message = `expected ${contract.address} to emit ${describe(name, args)}, but it emitted ${seen}${summary}`;
  assertHolds({ holds, message }, assertEmitted);
}

/**
 * Asserts by how much a transaction or a metacall changed a balance of the native token. The sender's fee is left out.
 * @example await assertEtherChange(atlas, result, atlas.accounts.user, bid);
 */
export function assertEtherChange(atlas: Chain, subject: Sent, account: Holder, change: bigint): Promise<void> {
  return assertTokenChange(atlas, subject, ZERO_ADDRESS, account, change);
}

/** Asserts by how much a transaction or a metacall changed a balance of a token. The zero address is the native token. */
export async function assertTokenChange(
  atlas: Chain,
  subject: Sent,
  token: Holder,
  account: Holder,
  change: bigint,
): Promise<void> {
  const { rpc, receipt, summary } = await readSent(atlas, subject);
  const expected = BigInt(check(CHANGE, change, "The change"));
  const [asset, holder] = [
    await toAddress(token as AddressLike, "token"),
    await toAddress(account as AddressLike, "account"),
  ];
  await assertAloneInBlock(rpc, receipt);
  const [before, after] = await Promise.all([-1, 0].map((step) => balanceOf(rpc, holder, asset, receipt.block + step)));
  const isNative = asset === ZERO_ADDRESS;
  const paidFee = isNative && sameAddress((receipt.raw as { from?: string }).from ?? "", holder);
  const actual = after - before + (paidFee ? receipt.fee : 0n);
  const balance = `the balance of ${holder} in ${isNative ? "the native token" : asset}`;
  const message = `expected ${balance} to change by ${expected}, but it changed by ${actual}${summary}`;
  assertHolds({ holds: actual === expected, message }, assertTokenChange);
}

async function readSent(atlas: Chain, subject: Sent): Promise<{ rpc: Rpc; receipt: Receipt; summary: string }> {
  const sent = await subject;
  const { rpc } = Object(atlas?.client) as Partial<CoreContext>;
  if (!rpc) {
    throw new AtlasError("INVALID_ARGUMENT", "This assertion needs the fixture first.", "Pass what atlasFixture gave.");
  }
  const hash = isResult(sent) ? sent.hash : check(HASH, sent, "The second argument");
  const receipt = await waitForReceipt(rpc, hash, rpc.inProcess ? { timeoutMs: 0 } : {});
  if (receipt) return { rpc, receipt, summary: isResult(sent) ? `\n${summarize(sent)}` : "" };
  const remedy = "Mine its block first, and assert before reverting to a snapshot.";
  throw new AtlasError("INVALID_ARGUMENT", `The transaction ${hash} is not on this chain.`, remedy);
}

async function assertAloneInBlock(rpc: Rpc, { blockHash }: Receipt): Promise<void> {
  if (Number(await rpc.request("eth_getBlockTransactionCountByHash", [blockHash])) === 1) return;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "This transaction shares its block with others, so what it did to a balance cannot be told.",
    "Mine it in a block of its own.",
  );
}

/** Undefined if nothing reverted. A failure that is no revert is thrown, since it would hide a broken test. */
async function revertDataOf(subject: unknown): Promise<string | undefined> {
  try {
    const value = await subject;
    return isResult(value) && value.reverted ? (value.error?.data ?? "0x") : undefined;
  } catch (error) {
    const { kind, data } = classify(error, "eth_call");
    if (kind !== "revert") throw error;
    return data;
  }
}

/** The errors or the events of a contract, of which one must have this name. */
function entriesOf<Type extends "error" | "event">(
  contract: { abi: Abi },
  type: Type,
  name: string,
): Extract<Abi[number], { type: Type }>[] {
  if (!Array.isArray(contract?.abi)) {
    const remedy = "Pass a viem contract. For a solver, pass solver.contract.";
    throw new AtlasError("INVALID_ARGUMENT", "This assertion was not given a contract.", remedy);
  }
  const entries = (contract.abi as Abi).filter(
    (entry): entry is Extract<Abi[number], { type: Type }> => entry.type === type,
  );
  assertKnown(
    [name],
    entries.map((entry) => (entry as { name: string }).name),
    `an ${type} of this contract`,
  );
  return entries;
}

/** Equality as the chain sees it: hex in any letter case, a number as a bigint, and a struct as a list or an object. */
function matches(actual: unknown, expected: unknown): boolean {
  if (typeof actual === "bigint" || typeof actual === "number") {
    return (
      (typeof expected === "bigint" || Number.isInteger(expected)) && BigInt(actual) === BigInt(expected as bigint)
    );
  }
  if (typeof actual === "string" && /^0x[\da-f]*$/i.test(actual)) {
    const { address, account } = Object(expected) as { address?: unknown; account?: { address?: unknown } };
    const text = address ?? account?.address ?? expected;
    return typeof text === "string" && actual.toLowerCase() === text.toLowerCase();
  }
  if (typeof actual !== "object" || actual === null) return actual === expected;
  const fields = Object.entries(Array.isArray(expected) ? Object.values(actual) : actual);
  const wanted = Object(expected) as Record<string, unknown>;
  return fields.length === Object.keys(wanted).length && fields.every(([key, value]) => matches(value, wanted[key]));
}

function describe(name: string, args?: readonly unknown[]): string {
  return args ? `${name}(${args.map((arg) => inspect(arg, { depth: 2, breakLength: Infinity })).join(", ")})` : name;
}
