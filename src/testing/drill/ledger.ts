import { toQuantity, ZeroAddress } from "ethers";
import { BalanceReader__factory } from "../../generated";
import type { MetacallResult } from "../../sdk";
import { type DevProvider, newAccount } from "../accounts";
import { distinct, NATIVE, sum } from "./amounts";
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
  provider: DevProvider;
  /** From `installReader`. */
  reader: string;
  atlas: string;
  environment: string;
  /** Read whether or not they log a transfer. */
  tokens: string[];
}

const READER = BalanceReader__factory.createInterface();

/** Puts a `BalanceReader` on the chain. It answers for blocks that are mined afterwards. */
export async function installReader(provider: DevProvider): Promise<string> {
  const { address } = newAccount();
  const code: unknown = await provider.send("eth_call", [{ data: BalanceReader__factory.bytecode }, "latest"]);
  await provider.send("hardhat_setCode", [address, code]);
  return address;
}

/** What some accounts gained of a token between them; negative for a loss. */
export function gainOf(ledger: Ledger, token: string, ...accounts: string[]): bigint {
  return sum(distinct(accounts).map((account) => ledger.get(token)?.get(account) ?? 0n));
}

/** Who gets a metacall's gas refund. */
export function beneficiaryOf({ gasRefundBeneficiary, bundler }: MetacallResult): string {
  return gasRefundBeneficiary === ZeroAddress ? bundler : gasRefundBeneficiary;
}

/** Logs say which tokens and accounts to look at. Balances give the amounts, since a token may take a fee unlogged. */
export async function readLedger(source: LedgerSource, result: MetacallResult): Promise<Ledger> {
  const { bundle, bundler, receipt, solvers } = result;
  const { userOp } = bundle;
  if (result.reverted || result.status === "failed" || result.status === "rejected") return new Map();

  const transfers = readTransfers(receipt.logs);
  const tokens = distinct([NATIVE, ...source.tokens, ...transfers.map(({ token }) => token)]);
  const parties = distinct([
    ...[userOp.from, userOp.control, source.environment, source.atlas, bundler, beneficiaryOf(result)],
    ...solvers.flatMap(({ solver, from }) => [solver, from]),
  ]);
  const others = transfers.flatMap(({ from, to }) => [from, to]).filter((account) => account !== ZeroAddress);
  const accounts = distinct([...parties, ...others]);
  const data = READER.encodeFunctionData("read", [tokens, accounts]);
  const [before, after] = await Promise.all(
    [receipt.blockNumber - 1, receipt.blockNumber].map(async (block) => {
      const answer = (await source.provider.send("eth_call", [
        { to: source.reader, data },
        toQuantity(block),
      ])) as string;
      return READER.decodeFunctionResult("read", answer)[0] as bigint[];
    }),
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
  native.set(bundler, native.get(bundler)! + receipt.fee + (await dataFee(source.provider, result)));
  return ledger.set(NATIVE, native.set(ELSEWHERE, -sum([...native.values()])));
}

// An OP Stack network charges this on top of the gas, and ethers leaves it out of a receipt.
async function dataFee(provider: DevProvider, { hash }: MetacallResult): Promise<bigint> {
  const receipt = (await provider.send("eth_getTransactionReceipt", [hash])) as { l1Fee?: string };
  return BigInt(receipt.l1Fee ?? 0);
}
