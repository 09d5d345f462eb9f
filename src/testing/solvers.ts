import { AtlasError } from "../base/errors";
import { moveBond } from "../core/actions/bonds";
import { type ContractAt, type ContractCode, deployContract } from "../core/contract";
import { type BigNumberish, toUint } from "../core/input";
import { abi } from "../generated/abi/MockSolver";
import { creationCode } from "../generated/bytecode/MockSolver";
import { fund, type LocalAccount, newAccount, newFundedAccount, type TestAccount } from "./accounts";
import { assertKnown, type Bid, type BidOptions, makeBid } from "./bid";
import { accountOf, type LibraryTypes, type PlainTypes, signerFor } from "./library";
import { admitBidder, findOwner } from "./owner";
import type { Runtime } from "./runtime";

const DEFAULT_BOND = 10n * 10n ** 18n;

/** A solver contract and the bonded account that signs for it. */
export interface Solver<Contract = unknown, Options = BidOptions, Types extends LibraryTypes = PlainTypes> {
  /** The contract's address. */
  readonly address: Types["address"];
  /** The contract, connected to its owner. */
  readonly contract: Contract;
  readonly owner: Types["owner"];
  /** The bonded account that signs the bids: the owner, unless this solver came from `addBidder`. */
  readonly bidder: Types["owner"];
  /** The contract's address, so that a solver can stand wherever ethers takes one. */
  getAddress(): Promise<Types["address"]>;
  /** A bid for `metacall`. Under `exPostBids` the amount is the least that the solver will be held to. */
  bid(amount: BigNumberish, options?: Options): Bid<Types>;
  /**
   * Has the owner admit another bidding key with `setBidder`, and bonds it. The contract must be built on the kit.
   * @param options `signer` is a new funded account by default, and `bond` is 10 ether.
   * @returns The same contract and owner, with bids that the new key signs.
   * @example
   * const hot = await solver.addBidder();
   * await atlas.metacall({ module, call, solvers: [hot.bid(100n, { data })] });
   */
  addBidder(options?: { signer?: Types["signer"]; bond?: BigNumberish }): Promise<Solver<Contract, Options, Types>>;
}

/** One of the package's solvers, with no object of a client library. */
export interface BondedSolver extends ContractAt {
  readonly owner: LocalAccount;
  /** Whether its bids take the options of a mock solver. */
  readonly mock: boolean;
  bid(amount: BigNumberish, options?: Bid["options"]): Bid;
}

type AnySolver = Solver<unknown, Bid["options"]>;

/** Deploys one of the package's solvers from a new account, bonds that account, and funds the contract. */
export async function deployBondedSolver(
  runtime: Runtime,
  code: ContractCode,
  args: readonly unknown[],
  { mock = false, bond = DEFAULT_BOND }: { mock?: boolean; bond?: bigint } = {},
): Promise<BondedSolver> {
  const { rpc, weth, context } = runtime;
  const owner = await newFundedAccount(rpc, bond);
  const { address } = await deployContract(rpc, owner, code, [weth, context.addresses.atlas, ...args]);
  await addBond(runtime, owner, bond);
  await fund(rpc, address);
  const bid: BondedSolver["bid"] = (amount, options) => makeBid({ solver: address, owner, mock }, amount, options);
  return { address, abi: code.abi, owner, mock, bid };
}

/** Deploys, funds and bonds a mock solver. */
export async function mockSolver(runtime: Runtime, options: { bond?: BigNumberish } = {}): Promise<BondedSolver> {
  assertKnown(Object.keys(options), ["bond"], "an option of mockSolver");
  const bond = toUint(options.bond ?? DEFAULT_BOND, "bond", 112);
  return deployBondedSolver(runtime, { abi, creationCode }, [], { mock: true, bond });
}

/** One of the package's solvers, with the library's objects for its contract and its owner. */
export async function toSolver(runtime: Runtime, solver: BondedSolver): Promise<AnySolver> {
  const owner = signerFor(runtime, solver.owner);
  const contract = await runtime.library.toContract(solver, owner);
  return signedBy(runtime, { address: solver.address, contract, owner }, owner, solver.mock);
}

/** Deploys a user's solver from a new account, and bonds its owner. `given` is all that the user passed. */
export async function deployUserSolver(runtime: Runtime, given: readonly unknown[]): Promise<AnySolver> {
  const { library, rpc, weth, context } = runtime;
  const deployer = signerFor(runtime, await newFundedAccount(rpc, DEFAULT_BOND));
  const deployed = await library.deploy(deployer, [weth, context.addresses.atlas], given);
  const { address } = deployed;
  const owner = await findOwner(runtime, address, [deployer, ...deployed.args]);
  await addBond(runtime, await accountOf(runtime, owner), DEFAULT_BOND);
  return signedBy(runtime, { address, contract: deployed.connect(owner), owner }, owner, false);
}

function signedBy(
  runtime: Runtime,
  solver: Pick<Solver, "address" | "contract" | "owner">,
  bidder: object,
  mock: boolean,
): AnySolver {
  const { address, owner } = solver;
  return {
    ...solver,
    bidder,
    getAddress: () => Promise.resolve(address),
    bid: (amount, options) => makeBid({ solver: address, owner: bidder, mock }, amount, options),
    async addBidder(options = {}) {
      assertKnown(Object.keys(options), ["signer", "bond"], "an option of addBidder");
      const bond = toUint(options.bond ?? DEFAULT_BOND, "bond", 112);
      const signer = options.signer ?? signerFor(runtime, newAccount(runtime.rpc));
      if (!runtime.library.isSigner(signer)) {
        const remedy = "Pass one of the network's accounts, or leave signer out.";
        throw new AtlasError(
          "SIGNER_REQUIRED",
          "The new bidding key cannot send the transaction that bonds it.",
          remedy,
        );
      }
      const key = await accountOf(runtime, signer);
      await admitBidder(runtime.rpc, address, await accountOf(runtime, owner), key.address);
      if (!options.signer) await fund(runtime.rpc, key.address, bond);
      await addBond(runtime, key, bond);
      return signedBy(runtime, solver, signer, mock);
    },
  };
}

async function addBond({ context }: Runtime, account: TestAccount, amount: bigint): Promise<void> {
  if (amount > 0n) await moveBond(context, account, "bond", amount);
}
