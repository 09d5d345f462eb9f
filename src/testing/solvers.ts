import { type BigNumberish, parseEther } from "ethers";
import { type MockSolver as MockSolverContract, MockSolver__factory } from "../generated";
import { signerOf } from "../adapters/ethers/context";
import { toUint } from "../core/input";
import { type DevProvider, fund, newAccount } from "./accounts";
import { assertKnown, type Bid, type BidOptions, makeBid, type MockBidOptions, type Owner } from "./bid";
import { deployWith } from "./deploy";
import type { Deployed, FactoryLike, SignerLike } from "./hardhat-types";
import { admitBidder, findOwner } from "./owner";
import type { Runtime } from "./runtime";

const DEFAULT_BOND = parseEther("10");

/** A solver contract and the bonded account that signs for it. */
export interface Solver<Contract = unknown, Options = BidOptions> {
  /** The contract's address. */
  readonly address: string;
  /** The contract, connected to its owner. */
  readonly contract: Contract;
  readonly owner: Owner;
  /** The bonded account that signs the bids: the owner, unless this solver came from `addBidder`. */
  readonly bidder: Owner;
  /** The contract's address, so that a solver can stand wherever ethers takes one. */
  getAddress(): Promise<string>;
  /** A bid for `metacall`. Under `exPostBids` the amount is the least that the solver will be held to. */
  bid(amount: BigNumberish, options?: Options): Bid;
  /**
   * Has the owner admit another bidding key with `setBidder`, and bonds it. The contract must be built on the kit.
   * @param options `signer` is a new funded account by default, and `bond` is 10 ether.
   * @returns The same contract and owner, with bids that the new key signs.
   * @example
   * const hot = await solver.addBidder();
   * await atlas.metacall({ module, call, solvers: [hot.bid(100n, { data })] });
   * await solver.contract.setBidder(hot.bidder, false);
   */
  addBidder(options?: { signer?: SignerLike; bond?: BigNumberish }): Promise<Solver<Contract, Options>>;
}

/** A solver that does what each bid tells it. */
export type MockSolver = Solver<MockSolverContract, MockBidOptions>;

/** Deploys a solver from a new account, and bonds its owner. */
export async function deploySolver<Factory extends FactoryLike>(
  { client, weth }: Runtime,
  factory: Factory,
  args: unknown[],
  { mock = false, bond = DEFAULT_BOND }: { mock?: boolean; bond?: bigint } = {},
): Promise<Solver<Deployed<Factory>, Bid["options"]>> {
  const provider = client.provider as DevProvider;
  const deployer = newAccount(provider);
  await fund(provider, deployer.address, bond);
  const deployed = await deployWith(factory, deployer, [weth.target, client.addresses.atlas, ...args]);
  const address = await deployed.getAddress();
  const owner = mock ? deployer : await findOwner(client, address, [deployer, ...args]);
  if (bond > 0n) await client.connect(owner).bond(bond);
  const signedBy = (bidder: Owner): Solver<unknown, Bid["options"]> => ({
    address,
    contract: deployed.connect(owner),
    owner,
    bidder,
    getAddress: () => Promise.resolve(address),
    bid: (amount, options) => makeBid({ solver: address, owner: bidder, mock }, amount, options),
    async addBidder(options = {}) {
      assertKnown(Object.keys(options), ["signer", "bond"], "an option of addBidder");
      const keyBond = toUint(options.bond ?? DEFAULT_BOND, "bond", 112);
      const key = signerOf((options.signer as Owner | undefined) ?? newAccount(provider)) as Owner;
      await admitBidder(client, address, owner, await key.getAddress());
      if (!options.signer) await fund(provider, key.address, keyBond);
      if (keyBond > 0n) await client.connect(key).bond(keyBond);
      return signedBy(key);
    },
  });
  return signedBy(owner) as Solver<Deployed<Factory>, Bid["options"]>;
}

/** Deploys, funds and bonds a mock solver. */
export async function mockSolver(runtime: Runtime, options: { bond?: BigNumberish } = {}): Promise<MockSolver> {
  assertKnown(Object.keys(options), ["bond"], "an option of mockSolver");
  const bond = toUint(options.bond ?? DEFAULT_BOND, "bond", 112);
  const solver = await deploySolver(runtime, new MockSolver__factory(), [], { mock: true, bond });
  await fund(runtime.client.provider as DevProvider, solver.address);
  return solver;
}
