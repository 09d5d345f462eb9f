import { type AddressLike, type BigNumberish, type Signer, ZeroAddress } from "ethers";
import type { GatewayOptions } from "../gateway";
import {
  type MockModule,
  type MockObjectiveModule,
  MockObjectiveModule__factory,
  type MockObjectiveSolver,
  type NonstandardToken,
  type TestToken,
  type TestWETH,
} from "../generated";
import { AtlasError } from "../base/errors";
import { Mutex, sharedBy } from "../base/mutex";
import type { AtlasAddresses, AtlasClient, Bundle, DeployOptions } from "../sdk";
import type { DevProvider } from "./accounts";
import { deployModule } from "./deploy";
import { drill, type DrillOptions, drillSolver } from "./drill";
import type { DrillReport } from "./drill/report";
import { noteInProcess } from "./existing";
import type { MetacallResult } from "./explain";
import { type Gateway, gateway } from "./gateway";
import type { Deployed, FactoryLike, HardhatEthers, ModuleArgs, SignerLike, SolverArgs } from "./hardhat-types";
import { type Markets, markets } from "./markets";
import { type Accounts, buildBundle, metacall, type MetacallRequest } from "./metacall";
import { mockModule, type MockModuleOptions } from "./mock-module";
import { mockObjectiveSolver } from "./objective";
import { registerMatchers } from "./register";
import { deployWeth, isStillDeployed, type Runtime, startRuntime } from "./runtime";
import { checkOptions, runtimeKey, wantsOwnRuntime, withDefaults } from "./runtime-options";
import { deploySolver, type MockSolver, mockSolver, type Solver } from "./solvers";
import { balanceOf, deployToken, type TokenOptions } from "./tokens";

/** Atlas on a development network, and everything needed to run auctions on it. */
export interface AtlasFixture<Account extends SignerLike = Signer & { address: string }> extends Markets {
  /** The network's first three accounts. */
  readonly accounts: Accounts<Account>;
  readonly addresses: Required<AtlasAddresses>;
  /** The SDK's client, connected to the bundler. */
  readonly client: AtlasClient<Required<AtlasAddresses>>;
  /** Wrapped ether, connected to governance. */
  readonly weth: TestWETH;
  /**
   * Deploys a module from governance, with Atlas's address before `args`, and enables it. A last parameter named
   * `governance` or `owner` that is left out gets `accounts.governance`.
   */
  deployModule<Factory extends FactoryLike>(factory: Factory, ...args: ModuleArgs<Factory>): Promise<Deployed<Factory>>;
  /**
   * Deploys a solver from a new account, with the addresses of WETH and Atlas before `args`, and bonds its owner:
   * that account, or the signer among `args` that the constructor made its owner. A last parameter named `owner` or
   * `governance` that is left out gets the new account.
   */
  deploySolver<Factory extends FactoryLike>(
    factory: Factory,
    ...args: SolverArgs<Factory>
  ): Promise<Solver<Deployed<Factory>>>;
  /** Deploys a token that anyone can mint, and that departs from ERC-20 as `kind` says. */
  deployToken(options: TokenOptions & Required<Pick<TokenOptions, "kind">>): Promise<NonstandardToken>;
  /** Deploys an ERC-20 that anyone can mint. */
  deployToken(options?: TokenOptions): Promise<TestToken>;
  /** An account's balance of a token. With none, or the zero address, of the native token. */
  balanceOf(account: AddressLike, token?: AddressLike): Promise<bigint>;
  /** Deploys and enables a module for tests of solvers: it takes any call, and pays the bid to the user. */
  mockModule(options?: MockModuleOptions): Promise<MockModule>;
  /** Deploys a funded solver that bids, delivers and fails as told. Its bond is 10 ether unless given. */
  mockSolver(options?: { bond?: BigNumberish }): Promise<MockSolver>;
  /** Deploys and enables the `objective` preset as it comes, for tests of solvers and targets. */
  mockObjectiveModule(): Promise<MockObjectiveModule>;
  /** Deploys a funded solver that follows any plan for this objective module. */
  mockObjectiveSolver(module: AddressLike): Promise<Solver<MockObjectiveSolver>>;
  /** Builds, signs and sends a metacall. One that reverts is a result too. */
  metacall(request: MetacallRequest): Promise<MetacallResult>;
  /** Builds and signs a metacall without sending it, for `client.simulateMetacall` or `client.sendMetacall`. */
  buildBundle(request: MetacallRequest): Promise<Bundle>;
  /**
   * Replays a working metacall with faulty solvers, other users and untrusted callers, and then undoes it all.
   * Throws `DRILL_FAILED` if the user loses funds, the bid leaks, a stranger gets in, or a hook is short of gas.
   */
  drill(request: MetacallRequest, options?: DrillOptions): Promise<DrillReport>;
  /**
   * Replays a metacall that your solver wins, with its callbacks called by a stranger and its pools moved against it,
   * and then undoes it all. Throws `DRILL_FAILED` if a stranger gets in, or the contract loses funds.
   * @example
   * const { warnings } = await atlas.drillSolver(solver, { module, call, solvers: [solver.bid(100n, { data })] });
   */
  drillSolver(
    solver: Pick<Solver, "address" | "contract">,
    request: MetacallRequest,
    options?: DrillOptions,
  ): Promise<DrillReport>;
  /** Starts an auction gateway on loopback, for bots to bid through. Close it, or the process never ends. */
  gateway(options?: GatewayOptions): Promise<Gateway>;
}

interface Prepared {
  runtime: Runtime;
  fixture: AtlasFixture<SignerLike>;
}

/** The fixtures of one network that later calls reuse. */
interface Shared {
  /** Each call waits for the one before, so that calls made together share one deployment. */
  mutex: Mutex;
  fixtures: Map<string, Prepared>;
  /** Known from the first fixture on. */
  defaults?: Runtime["defaults"];
}

// Hardhat 2's ethers is a proxy that takes a stack trace for each read of a property, which is slower than a request.
const providers = new WeakMap<HardhatEthers, DevProvider>();
const sharedOf = sharedBy((): Shared => ({ mutex: new Mutex(), fixtures: new Map() }));
/** The key of the fixture whose Atlas was on the chain already. */
const EXISTING = "existing";

/**
 * Brings up Atlas and WETH, and adds the matchers to chai. Later calls reuse that Atlas while it is on the chain.
 * On a fork or on `atlas:node`, it takes the Atlas and WETH that are there.
 * Nothing is ever reverted here; isolate tests from each other with `loadFixture`.
 * @param options `release`, `like` and `l1Fee` choose among the runtimes that are reused, and yield to an Atlas that is
 * there. With any other, the runtime is a new one on any network, and is not reused.
 * @example const atlas = await atlasFixture(ethers, { like: "base" });
 */
export async function atlasFixture<Account extends SignerLike>(
  ethers: HardhatEthers<Account>,
  options?: DeployOptions,
): Promise<AtlasFixture<Account>> {
  const provider = providers.get(ethers) ?? (await readProvider(ethers));
  if (options) checkOptions(options);
  await registerMatchers();
  const prepared =
    options && wantsOwnRuntime(options)
      ? await prepare(ethers, provider, options, true)
      : await sharedOf(provider).mutex.run(() => reuseOrPrepare(ethers, provider, options ?? {}));
  return prepared.fixture as AtlasFixture<Account>;
}

async function readProvider(ethers: HardhatEthers): Promise<DevProvider> {
  if (typeof ethers?.getSigners !== "function" || typeof ethers.provider?.send !== "function") {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "atlasFixture needs Hardhat's ethers object, which is not the ethers package.",
      'Use import { ethers } from "hardhat", or on Hardhat 3, const { ethers } = await network.create().',
    );
  }
  const provider = ethers.provider as DevProvider;
  await noteInProcess(provider);
  providers.set(ethers, provider);
  return provider;
}

async function reuseOrPrepare(ethers: HardhatEthers, provider: DevProvider, options: DeployOptions): Promise<Prepared> {
  const shared = sharedOf(provider);
  const key = (): string => runtimeKey(withDefaults(options, shared.defaults));
  for (const known of [shared.fixtures.get(EXISTING), shared.fixtures.get(key())]) {
    if (known && (await isStillDeployed(provider, known.runtime))) return known;
  }
  const prepared = await prepare(ethers, provider, options, false);
  shared.defaults = prepared.runtime.defaults;
  shared.fixtures.set(prepared.runtime.isExisting ? EXISTING : key(), prepared);
  return prepared;
}

async function prepare(
  ethers: HardhatEthers,
  provider: DevProvider,
  options: DeployOptions,
  isOwn: boolean,
): Promise<Prepared> {
  const signers = (await ethers.getSigners()) as Signer[];
  if (signers.length < 3) {
    throw new AtlasError(
      "INVALID_CONFIG",
      `atlasFixture needs three accounts, for governance, user and bundler, and this network has ${signers.length}.`,
      "Give the network more accounts in the Hardhat config, or run the tests on the Hardhat network.",
    );
  }
  const [governance, user, bundler] = signers;
  const accounts = { governance, user, bundler };
  const runtime = await startRuntime(provider, signers, options, isOwn);
  const client = runtime.client.connect(bundler);
  // A bond sent to an address that has lost its code would succeed, and the test would fail far from the cause.
  const live = async <Value>(action: () => Promise<Value>): Promise<Value> => {
    if (await isStillDeployed(provider, runtime)) return action();
    throw new AtlasError(
      "ATLAS_NOT_FOUND",
      "This fixture's Atlas is gone: the network was reset, or reverted to a snapshot from before it.",
      "Call atlasFixture again, for example inside the function that you give to loadFixture.",
    );
  };
  const withWeth = (): Markets & { weth: TestWETH } => ({
    weth: runtime.weth.connect(governance),
    ...markets(governance, runtime.weth),
  });
  const fixture: AtlasFixture<SignerLike> = {
    accounts,
    addresses: client.addresses,
    client,
    ...withWeth(),
    deployModule: (factory, ...args) => live(() => deployModule(client, governance, factory, args)),
    deploySolver: (factory, ...args) => live(() => deploySolver(runtime, factory, args)),
    async deployToken(settings?: TokenOptions) {
      const token = await deployToken(governance, settings);
      // On a fork, a module's bid token can be the chain's WETH, which has just been replaced.
      if (token.target === runtime.weth.target) {
        runtime.weth = await deployWeth(provider);
        Object.assign(fixture, withWeth());
      }
      return token as NonstandardToken & TestToken;
    },
    balanceOf: (account, token = ZeroAddress) => balanceOf(client.provider, account, token),
    mockModule: (mock) => live(() => mockModule(client, governance, mock)),
    mockSolver: (mock) => live(() => mockSolver(runtime, mock)),
    mockObjectiveModule: () => live(() => deployModule(client, governance, new MockObjectiveModule__factory(), [])),
    mockObjectiveSolver: (module) => live(() => mockObjectiveSolver(runtime, module)),
    metacall: (request) => live(() => metacall(client, accounts, request)),
    buildBundle: (request) => live(() => buildBundle(client, accounts, request)),
    drill: (request, settings) => live(() => drill(runtime, accounts, request, settings)),
    drillSolver: (solver, request, settings) => live(() => drillSolver(runtime, accounts, solver, request, settings)),
    gateway: (settings) => live(() => gateway({ client, accounts, signers, live }, settings)),
  };
  return { runtime, fixture };
}
