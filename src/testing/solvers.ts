import { type BigNumberish, parseEther } from "ethers";
import { type MockSolver as MockSolverContract, MockSolver__factory } from "../generated";
import { toUint } from "../sdk/input";
import { type DevProvider, fund, newAccount } from "./accounts";
import { assertKnown, type Bid, type BidOptions, makeBid, type MockBidOptions, type Owner } from "./bid";
import { deployWith } from "./deploy";
import type { Deployed, FactoryLike } from "./hardhat-types";
import { findOwner } from "./owner";
import type { Runtime } from "./runtime";

const DEFAULT_BOND = parseEther("10");

/** A solver contract and the bonded account that signs for it. */
export interface Solver<Contract = unknown, Options = BidOptions> {
  /** The contract's address. */
  readonly address: string;
  /** The contract, connected to its owner. */
  readonly contract: Contract;
  readonly owner: Owner;
  /** The contract's address, so that a solver can stand wherever ethers takes one. */
  getAddress(): Promise<string>;
  /** A bid for `metacall`. Under `exPostBids` the amount is the least that the solver will be held to. */
  bid(amount: BigNumberish, options?: Options): Bid;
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
  const solver: Solver<unknown, Bid["options"]> = {
    address,
    contract: deployed.connect(owner),
    owner,
    getAddress: () => Promise.resolve(address),
    bid: (amount, options) => makeBid({ solver: address, owner, mock }, amount, options),
  };
  return solver as Solver<Deployed<Factory>, Bid["options"]>;
}

/** Deploys, funds and bonds a mock solver. */
export async function mockSolver(runtime: Runtime, options: { bond?: BigNumberish } = {}): Promise<MockSolver> {
  assertKnown(Object.keys(options), ["bond"], "an option of mockSolver");
  const bond = toUint(options.bond ?? DEFAULT_BOND, "bond", 112);
  const solver = await deploySolver(runtime, new MockSolver__factory(), [], { mock: true, bond });
  await fund(runtime.client.provider as DevProvider, solver.address);
  return solver;
}
