import type { Rpc } from "../../chain/ports";
import { readContract } from "../../core/contract";
import type { MetacallOutcome } from "../../core/result/types";
import { abi } from "../../generated/abi/BalanceReader";
import { creationCode } from "../../generated/bytecode/BalanceReader";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { newAccount } from "../accounts";
import type { MinedMetacall } from "../metacall";
import { distinct, NATIVE, sum } from "./amounts";
import { installCode } from "./install";
import { readTransfers } from "./transfers";

/** Stands for the accounts that got the native token and are no party to the metacall. */
const ELSEWHERE = "another account";

/**
 * What each account gained or lost of each token, gas and its refund apart. The value of the user's call counts as the
 * user's payment. Atlas's entry is what it was given beyond its loans, which goes to the winner or the bundler.
 */
export type Ledger = Map<string, Map<string, bigint>>;

/** What reading a ledger takes. */
export interface LedgerSource {
  rpc: Rpc;
  /** From `installReader`. */
  reader: string;
  atlas: string;
  environment: string;
  /** Read whether or not they log a transfer. */
  tokens: string[];
}

/** Puts a `BalanceReader` on the chain. It answers for blocks that are mined afterwards. */
export async function installReader(rpc: Rpc): Promise<string> {
  const { address } = newAccount();
  await installCode(rpc, address, { abi, creationCode });
  return address;
}

/** What some accounts gained of a token between them; negative for a loss. */
export function gainOf(ledger: Ledger, token: string, ...accounts: string[]): bigint {
  return sum(distinct(accounts).map((account) => ledger.get(token)?.get(account) ?? 0n));
}

/** Who gets a metacall's gas refund. */
export function beneficiaryOf({ gasRefundBeneficiary, bundler }: MetacallOutcome): string {
  return gasRefundBeneficiary === ZERO_ADDRESS ? bundler : gasRefundBeneficiary;
}

/** Logs say which tokens and accounts to look at. Balances give the amounts, since a token may take a fee unlogged. */
export async function readLedger(source: LedgerSource, result: MinedMetacall): Promise<Ledger> {
  const { bundle, bundler, receipt, solvers } = result;
  const { userOp } = bundle;
  if (result.reverted || result.status === "failed" || result.status === "rejected") return new Map();

  const transfers = readTransfers(receipt.logs);
  const tokens = distinct([NATIVE, ...source.tokens, ...transfers.map(({ token }) => token)]);
  const parties = distinct([
    ...[userOp.from, userOp.control, source.environment, source.atlas, bundler, beneficiaryOf(result)],
    ...solvers.flatMap(({ solver, from }) => [solver, from]),
  ]);
  const others = transfers.flatMap(({ from, to }) => [from, to]).filter((account) => account !== ZERO_ADDRESS);
  const accounts = distinct([...parties, ...others]);
  const read = { address: source.reader, abi, name: "read", args: [tokens, accounts] };
  const [before, after] = await Promise.all(
    [receipt.block - 1, receipt.block].map((block) => readContract<bigint[]>(source.rpc, read, { block })),
  );
  const change = (index: number): bigint => after[index] - before[index];
  const ledger: Ledger = new Map(
    tokens.map((token, row) => [token, new Map(accounts.map((one, i) => [one, change(row * accounts.length + i)]))]),
  );

  const native = new Map(parties.map((party) => [party, gainOf(ledger, NATIVE, party)]));
  const book = (from: string, to: string, amount: bigint): void => {
    native.set(from, native.get(from)! - amount).set(to, native.get(to)! + amount);
  };
  book(beneficiaryOf(result), source.atlas, result.refund);
  book(userOp.from, bundler, userOp.value);
  book(source.atlas, bundler, result.value - userOp.value);
  native.set(bundler, native.get(bundler)! + receipt.fee);
  return ledger.set(NATIVE, native.set(ELSEWHERE, -sum([...native.values()])));
}
