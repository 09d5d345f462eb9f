// What the fixture needs of a client library. The rest of this folder works on ports and plain data, and with-ethers/
// and with-viem/ each supply one `Library` and one `LibraryTypes`.
import type { Rpc } from "../chain/ports";
import type { Receipt } from "../chain/receipts";
import type { Abi, ContractAt } from "../core/contract";
import type { Deployment } from "../core/context";
import type { AddressLike } from "../core/input";
import type { Call } from "../core/actions/build-user-operation";
import type { MetacallOutcome } from "../core/result/types";
import type { BidResult } from "../gateway";
import type { Bundle } from "../protocol/operations";
import type { LocalAccount, TestAccount } from "./accounts";
import type { Runtime } from "./runtime";

/** The contracts that the fixture hands out. `External` is another project's, whose ABI is known only at run time. */
export type FixtureContract =
  | "External"
  | "MockIntentModule"
  | "MockModule"
  | "MockObjectiveModule"
  | "MockObjectiveSolver"
  | "MockSolver"
  | "NonstandardToken"
  | "TestLendingMarket"
  | "TestPool"
  | "TestPriceFeed"
  | "TestRouter"
  | "TestToken"
  | "TestWETH";

/** The types in which a client library differs. These are the widest, with which the fixture itself is written. */
export interface LibraryTypes {
  /** An address that the fixture gives. */
  address: string;
  /** What the fixture takes for an address. */
  addressLike: unknown;
  /** What the fixture takes for a signer. */
  signer: object;
  /** A signer that the fixture gives. */
  owner: object;
  call: { to: unknown; data?: Call["data"]; value?: Call["value"] };
  bundle: Bundle;
  outcome: MetacallOutcome;
  bidResult: BidResult;
  receipt: unknown;
  client: unknown;
  contracts: Record<FixtureContract, unknown>;
}

/** The types as the fixture's own code takes them. */
export interface PlainTypes extends LibraryTypes {
  addressLike: AddressLike;
  call: Call;
}

/** A contract of the user's that a library has deployed. */
export interface UserContract {
  readonly address: string;
  /** The constructor's arguments as they were given, among which a solver's owner may be. */
  readonly args: readonly unknown[];
  /** The library's object for the contract, sending as `signer`. Default: as its deployer. */
  connect(signer?: object): unknown;
}

/** A client library on one development network. Signers, contracts and receipts are the library's own objects. */
export interface Library {
  readonly rpc: Rpc;
  /** The network's accounts. */
  getSigners(): Promise<object[]>;
  isSigner(value: unknown): value is object;
  toAccount(signer: object): Promise<TestAccount>;
  toSigner(account: LocalAccount): object;
  toClient(deployment: Deployment, signer: object): unknown;
  /** `hash` is of the transaction that deployed the contract. */
  toContract(contract: ContractAt & { hash?: string }, signer: object): Promise<unknown>;
  toReceipt(receipt: Receipt): Promise<unknown>;
  /** The ABI of a contract object, or undefined for anything else. */
  abiOf(contract: unknown): Abi | undefined;
  /**
   * Deploys a user's contract from `signer`, which is also its governance or owner if the arguments leave that out.
   * @param leading The addresses that the constructor takes first.
   * @param given All that the user passed to `deployModule` or `deploySolver`.
   */
  deploy(signer: object, leading: readonly string[], given: readonly unknown[]): Promise<UserContract>;
}

const ACCOUNT_KINDS: unknown[] = ["key", "node", "wallet"];
const localAccounts = new WeakMap<object, LocalAccount>();

/** The account behind a library's signer. An account is given back as it is. */
export async function accountOf({ library }: Pick<Runtime, "library">, signer: object): Promise<TestAccount> {
  if (ACCOUNT_KINDS.includes((signer as Partial<TestAccount> | null)?.kind)) return signer as TestAccount;
  return localAccounts.get(signer) ?? library.toAccount(signer);
}

/** One of the fixture's own accounts as a signer of the library. */
export function signerFor({ library }: Pick<Runtime, "library">, account: LocalAccount): object {
  const signer = library.toSigner(account);
  localAccounts.set(signer, account);
  return signer;
}
