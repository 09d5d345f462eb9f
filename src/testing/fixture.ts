import { AtlasError } from "../base/errors";
import type { ContractAt } from "../core/contract";
import type { BigNumberish } from "../core/input";
import type { GatewayOptions } from "../gateway";
import { abi as wethAbi } from "../generated/abi/TestWETH";
import type { AtlasAddresses } from "../protocol/address-book";
import { sameAddress, ZERO_ADDRESS } from "../protocol/operations";
import type { Accounts } from "./accounts";
import type { BidOptions, MockBidOptions } from "./bid";
import { deployUserModule } from "./deploy";
import { drill, type DrillOptions, drillSolver } from "./drill";
import type { DrillReport } from "./drill/report";
import { type MetacallResult, toResult } from "./explain";
import type { GasLimitOptions } from "./gas-limits";
import { type Gateway, gateway } from "./gateway";
import type { LendingMarkets } from "./lending/types";
import type { LibraryTypes, PlainTypes } from "./library";
import { deployLendingMarket, deployPool, deployPriceFeed, deployRouter, type Markets } from "./markets";
import { buildBundle, metacall, type MetacallRequest } from "./metacall";
import { mockIntentModule } from "./mock-intent-module";
import { mockModule, type MockModuleOptions } from "./mock-module";
import { mockObjectiveModule, mockObjectiveSolver } from "./objective";
import { deployWeth, type Runtime, whileDeployed } from "./runtime";
import { deployUserSolver, mockSolver, type Solver, toSolver } from "./solvers";
import type { Svr, SvrOptions } from "./svr/types";
import { balanceOf, deployToken, type TokenOptions } from "./tokens";

/** What the fixture is with every client library. Each adds the types of `deployModule` and `deploySolver`. */
export interface Fixture<Types extends LibraryTypes, Signer> extends Markets<Types>, LendingMarkets<Types> {
  /** The network's first three accounts. */
  readonly accounts: Accounts<Signer>;
  readonly addresses: { readonly [Name in keyof AtlasAddresses]-?: Types["address"] };
  /** The SDK's client, connected to the bundler. */
  readonly client: Types["client"];
  /** Wrapped ether, connected to governance. */
  readonly weth: Types["contracts"]["TestWETH"];
  /** Deploys a token that anyone can mint, and that departs from ERC-20 as `kind` says. */
  deployToken(
    options: TokenOptions<Types> & Required<Pick<TokenOptions, "kind">>,
  ): Promise<Types["contracts"]["NonstandardToken"]>;
  /** Deploys an ERC-20 that anyone can mint. */
  deployToken(options?: TokenOptions<Types>): Promise<Types["contracts"]["TestToken"]>;
  /** An account's balance of a token. With none, or the zero address, of the native token. */
  balanceOf(account: Types["addressLike"], token?: Types["addressLike"]): Promise<bigint>;
  /** Deploys and enables a module for tests of solvers: it takes any call, and pays the bid to the user. */
  mockModule(options?: MockModuleOptions<Types>): Promise<Types["contracts"]["MockModule"]>;
  /** Deploys a funded solver that bids, delivers and fails as told. Its bond is 10 ether unless given. */
  mockSolver(options?: {
    bond?: BigNumberish;
  }): Promise<Solver<Types["contracts"]["MockSolver"], MockBidOptions<Types>, Types>>;
  /** Deploys and enables a stand-in for the `swap-intent` preset, or with `invert` for `invert-bid`. */
  mockIntentModule(options?: { invert?: boolean } & GasLimitOptions): Promise<Types["contracts"]["MockIntentModule"]>;
  /** Deploys and enables the `objective` preset as it comes, for tests of solvers and targets. A solver gets 3,000,000 gas. */
  mockObjectiveModule(options?: GasLimitOptions): Promise<Types["contracts"]["MockObjectiveModule"]>;
  /** Deploys a funded solver that follows any plan for this objective module. */
  mockObjectiveSolver(
    module: Types["addressLike"],
  ): Promise<Solver<Types["contracts"]["MockObjectiveSolver"], BidOptions, Types>>;
  /** Builds, signs and sends a metacall. One that reverts is a result too. */
  metacall(request: MetacallRequest<Types>): Promise<MetacallResult<Types>>;
  /** Builds and signs a metacall without sending it, for `client.simulateMetacall` or `client.sendMetacall`. */
  buildBundle(request: MetacallRequest<Types>): Promise<Types["bundle"]>;
  /**
   * Replays a working metacall with faulty solvers, other users and untrusted callers, and then undoes it all.
   * Throws `DRILL_FAILED` if the user loses funds, the bid leaks, a stranger gets in, or a hook is short of gas.
   */
  drill(request: MetacallRequest<Types>, options?: DrillOptions): Promise<DrillReport>;
  /**
   * Replays a metacall that your solver wins, with its callbacks called by a stranger and its pools moved against it,
   * and then undoes it all. Throws `DRILL_FAILED` if a stranger gets in, or the contract loses funds.
   * @example
   * const { warnings } = await atlas.drillSolver(solver, { module, call, solvers: [solver.bid(100n, { data })] });
   */
  drillSolver(
    solver: Pick<Solver, "address" | "contract">,
    request: MetacallRequest<Types>,
    options?: DrillOptions,
  ): Promise<DrillReport>;
  /** Starts an auction gateway on loopback, for bots to bid through. Close it, or the process never ends. */
  gateway(options?: GatewayOptions): Promise<Gateway<Types>>;
  /**
   * Deploys stand-ins for Chainlink SVR, and starts a gateway that auctions their reports. Close it, as a gateway.
   * @example
   * const svr = await atlas.svr();
   * const aave = await atlas.deployAave({ feed: svr.feed });
   */
  svr(options?: SvrOptions): Promise<Svr<Types>>;
}

interface PlainFixture extends Fixture<PlainTypes, object> {
  deployModule(...given: unknown[]): Promise<unknown>;
  deploySolver(...given: unknown[]): Promise<unknown>;
}

/** The fixture's members, over a runtime. The library's objects are made here, from what the other files give. */
export async function createFixture(runtime: Runtime): Promise<PlainFixture> {
  const { library, rpc, context } = runtime;
  const [governance, user, bundler] = runtime.signers;
  const live = <Value>(action: () => Promise<Value>): Promise<Value> => whileDeployed(runtime, action);
  const connect = (contract: ContractAt): Promise<unknown> => library.toContract(contract, governance);
  const connectWeth = (): Promise<unknown> => connect({ address: runtime.weth, abi: wethAbi });

  const fixture: PlainFixture = {
    accounts: { governance, user, bundler },
    addresses: context.addresses,
    client: library.toClient(context, bundler),
    weth: await connectWeth(),
    deployPool: (a, b) => deployPool(runtime, a, b).then(connect),
    deployRouter: (...pools) => deployRouter(runtime, pools).then(connect),
    deployPriceFeed: (options) => deployPriceFeed(runtime, options).then(connect),
    deployLendingMarket: (options) => deployLendingMarket(runtime, options).then(connect),
    deployAave: async (options) => (await import("./lending/aave")).deployAave(runtime, options),
    deployMorpho: async (options) => (await import("./lending/morpho")).deployMorpho(runtime, options),
    deployModule: (...given) => live(() => deployUserModule(runtime, given)),
    deploySolver: (...given) => live(() => deployUserSolver(runtime, given)),
    async deployToken(options?: TokenOptions) {
      const token = await deployToken(runtime, options);
      // On a fork, a module's bid token can be the chain's WETH, which has just been replaced.
      if (sameAddress(token.address, runtime.weth)) {
        runtime.weth = await deployWeth(rpc);
        Object.assign(fixture, { weth: await connectWeth() });
      }
      return connect(token);
    },
    balanceOf: (account, token = ZERO_ADDRESS) => balanceOf(rpc, account, token),
    mockModule: (options) => live(() => mockModule(runtime, options).then(connect)),
    mockSolver: (options) => live(async () => toSolver(runtime, await mockSolver(runtime, options))),
    mockIntentModule: (options) => live(() => mockIntentModule(runtime, options).then(connect)),
    mockObjectiveModule: (options) => live(() => mockObjectiveModule(runtime, options).then(connect)),
    mockObjectiveSolver: (module) => live(async () => toSolver(runtime, await mockObjectiveSolver(runtime, module))),
    metacall: (request) => live(async () => toResult(runtime, await metacall(runtime, request))),
    buildBundle: (request) => live(() => buildBundle(runtime, request)),
    drill: (request, options) => live(() => drill(runtime, request, library.abiOf(request?.module), options)),
    drillSolver: (solver, request, options) =>
      live(() => drillSolver(runtime, contractOf(runtime, solver), request, options)),
    gateway: (options) => live(() => gateway(runtime, options)),
    svr: (options) => live(async () => (await import("./svr")).svr(runtime, options)),
  };
  return fixture;
}

function contractOf({ library }: Runtime, solver?: Pick<Solver, "address" | "contract">): ContractAt {
  const abi = library.abiOf(solver?.contract);
  if (solver && abi) return { address: solver.address, abi };
  const remedy = "Write atlas.drillSolver(solver, request), with a solver from atlas.deploySolver.";
  throw new AtlasError("INVALID_ARGUMENT", "The first argument of drillSolver is not a solver.", remedy);
}
