// The methods of a client, for any client library. An adapter supplies the signers and the receipts. What simulates or
// sends is loaded when it is first called, so that a page which only signs does not load it.
import type { Account } from "../chain/ports";
import type { Receipt } from "../chain/receipts";
import type { Bundle, DAppOperation, SolverOperation, UserOperation } from "../protocol/operations";
import { moveBond } from "./actions/bonds";
import type { Cancellation } from "./actions/cancel";
import * as reads from "./actions/reads";
import type { SendOptions } from "./actions/send-metacall";
import { signDAppOperation, type SigningAccount, signSolverOperation, signUserOperation } from "./actions/sign";
import type { Simulation, SimulationOptions } from "./actions/simulate";
import type { BondAction } from "./bond-plan";
import type { CoreContext } from "./context";
import type { AddressLike, BigNumberish } from "./input";
import { signHints } from "./objective/hints";
import type { Hints } from "./objective/types";
import type { MetacallOutcome } from "./result/types";

/** What differs between client libraries. */
export interface Adapter<Signer, TxReceipt> {
  /** The client's own account, if it has one. */
  caller?: AddressLike;
  /** A signer of the library as the core takes it. Default: the client's own. */
  toSigningAccount(signer?: Signer): Promise<SigningAccount>;
  /** Runs a job that sends from the client's own account, or from `fallback` if the client has none. */
  send<Value>(job: (account: Account) => Promise<Value>, fallback?: Signer): Promise<Value>;
  toReceipt(receipt: Receipt): TxReceipt | Promise<TxReceipt>;
}

type Reads = typeof reads;
type ReadMethods = {
  readonly [Name in keyof Reads]: Reads[Name] extends (context: CoreContext, ...args: infer Args) => infer Value
    ? (...args: Args) => Value
    : never;
};

/** The methods that every client has. */
export interface ClientMethods<Signer, TxReceipt, Result> extends ReadMethods {
  /** A signed copy of a user operation. The signer is `from`, the owner of an ERC-1271 account, or a Safe's owners. */
  readonly signUserOperation: (userOp: UserOperation, signer: Signer | readonly Signer[]) => Promise<UserOperation>;
  /** A signed copy of a solver operation. */
  readonly signSolverOperation: (solverOp: SolverOperation, signer: Signer) => Promise<SolverOperation>;
  /** A signed copy of a dApp operation. */
  readonly signDAppOperation: (dAppOp: DAppOperation, signer: Signer) => Promise<DAppOperation>;
  /** A validator's signature of hints, for this one user operation, which must be final but need not be signed. */
  readonly signHints: (userOp: UserOperation, hints: Hints, validator: Signer) => Promise<string>;
  /** Simulates validation, preOps and the user's call, with no solvers. The operation need not be signed. */
  readonly simulateUserOperation: (userOp: UserOperation, options?: SimulationOptions) => Promise<Simulation>;
  /** Simulates a metacall, which succeeds if a solver wins. Only the solvers' operations need to be signed. */
  readonly simulateMetacall: (bundle: Bundle, options?: SimulationOptions) => Promise<Simulation>;
  /**
   * Sends a bundle with the client's account as bundler, and waits for it. A metacall that reverts is a result too.
   * @example const { status, winners } = await atlas.sendMetacall(bundle, { maxValue: 0n });
   */
  readonly sendMetacall: (bundle: Bundle, options?: SendOptions) => Promise<Result>;
  /**
   * Spends an operation's nonce, so that it can never run, and confirms that it is spent. The client's account pays.
   * @param user Who signs for the operation's user. Default: the client's account.
   */
  readonly cancelUserOperation: (
    userOp: UserOperation,
    user?: Signer | readonly Signer[],
  ) => Promise<Cancellation<TxReceipt>>;
  /** Adds to the account's bond, from its free atlETH first and then from its wallet. */
  readonly bond: (amount: BigNumberish) => Promise<TxReceipt>;
  /** Starts the wait after which part of the account's bond can leave. */
  readonly unbond: (amount: BigNumberish) => Promise<TxReceipt>;
  /** Turns the account's unbonding atlETH into free atlETH, once the wait is over. */
  readonly redeem: (amount: BigNumberish) => Promise<TxReceipt>;
  /** Pays out the account's free atlETH, and unbonding atlETH whose wait is over. */
  readonly withdraw: (amount: BigNumberish) => Promise<TxReceipt>;
}

/** A client's methods, bound to its deployment and its library. */
export function createMethods<Signer, TxReceipt>(
  context: CoreContext,
  adapter: Adapter<Signer, TxReceipt>,
): ClientMethods<Signer, TxReceipt, MetacallOutcome & { receipt: TxReceipt }> {
  const signing = (signer?: Signer): Promise<SigningAccount> => adapter.toSigningAccount(signer);
  const listOf = (signers?: Signer | readonly Signer[]): (Signer | undefined)[] =>
    [signers].flat() as (Signer | undefined)[];
  const move = (action: BondAction) => async (amount: BigNumberish) =>
    adapter.toReceipt(await adapter.send((account) => moveBond(context, account, action, amount)));
  const bound = Object.entries<(context: CoreContext, ...args: never[]) => unknown>(reads).map(([name, read]) => [
    name,
    read.bind(undefined, context),
  ]);
  return {
    ...(Object.fromEntries(bound) as ReadMethods),
    signUserOperation: async (userOp, signers) =>
      signUserOperation(context, userOp, await Promise.all(listOf(signers).map(signing))),
    signSolverOperation: async (solverOp, signer) => signSolverOperation(context, solverOp, await signing(signer)),
    signDAppOperation: async (dAppOp, signer) => signDAppOperation(context, dAppOp, await signing(signer)),
    signHints: async (userOp, hints, validator) => signHints(context, userOp, hints, await signing(validator)),
    simulateUserOperation: async (userOp, options) =>
      (await import("./on-demand")).simulateUserOperation(context, userOp, options, {
        caller: adapter.caller,
        findsRevert: true,
      }),
    simulateMetacall: async (bundle, options) =>
      (await import("./on-demand")).simulateMetacall(context, bundle, options, {
        caller: adapter.caller,
        findsRevert: true,
      }),
    async sendMetacall(bundle, options) {
      const { sendMetacall } = await import("./on-demand");
      const result = await adapter.send((bundler) => sendMetacall(context, bundler, bundle, options));
      return { ...result, receipt: await adapter.toReceipt(result.receipt) };
    },
    async cancelUserOperation(userOp, user) {
      const { cancelUserOperation } = await import("./on-demand");
      const cancel = async (payer: Account): Promise<Cancellation> =>
        cancelUserOperation(context, payer, userOp, await Promise.all(listOf(user).map(signing)));
      const { status, receipt } = await adapter.send(cancel, listOf(user)[0]);
      return receipt ? { status, receipt: await adapter.toReceipt(receipt) } : { status };
    },
    bond: move("bond"),
    unbond: move("unbond"),
    redeem: move("redeem"),
    withdraw: move("withdraw"),
  };
}
