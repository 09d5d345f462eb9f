// The fixture's types, as they are with viem.
import type { Address, TransactionReceipt } from "viem";
import type { ViemSigner } from "../../adapters/viem/account";
import type { AtlasClient } from "../../adapters/viem/client";
import type { AccountClient, AddressHolder, Contract, WithHex, WithHolders } from "../../adapters/viem/types";
import type { Call } from "../../core/actions/build-user-operation";
import type { MetacallOutcome } from "../../core/result/types";
import type { BidResult } from "../../gateway";
import type { abi as intentModuleAbi } from "../../generated/abi/MockIntentModule";
import type { abi as mockModuleAbi } from "../../generated/abi/MockModule";
import type { abi as objectiveModuleAbi } from "../../generated/abi/MockObjectiveModule";
import type { abi as objectiveSolverAbi } from "../../generated/abi/MockObjectiveSolver";
import type { abi as mockSolverAbi } from "../../generated/abi/MockSolver";
import type { abi as nonstandardAbi } from "../../generated/abi/NonstandardToken";
import type { abi as marketAbi } from "../../generated/abi/TestLendingMarket";
import type { abi as poolAbi } from "../../generated/abi/TestPool";
import type { abi as feedAbi } from "../../generated/abi/TestPriceFeed";
import type { abi as routerAbi } from "../../generated/abi/TestRouter";
import type { abi as tokenAbi } from "../../generated/abi/TestToken";
import type { abi as wethAbi } from "../../generated/abi/TestWETH";
import type { AtlasAddresses } from "../../protocol/address-book";
import type { Bundle } from "../../protocol/operations";
import type * as bids from "../bid";
import type * as results from "../explain";
import type * as gateways from "../gateway";
import type * as lending from "../lending/types";
import type { LibraryTypes } from "../library";
import type * as metacalls from "../metacall";
import type * as solvers from "../solvers";
import type * as svr from "../svr/types";

/** What a solver sees of the `swap-intent` or `invert-bid` preset. */
export type MockIntentModule = Contract<typeof intentModuleAbi>;
/** A module for tests of solvers. */
export type MockModule = Contract<typeof mockModuleAbi>;
/** The `objective` preset as it comes. */
export type MockObjectiveModule = Contract<typeof objectiveModuleAbi>;
/** The contract of a solver that follows any plan. */
export type MockObjectiveSolver = Contract<typeof objectiveSolverAbi>;
/** A token that departs from ERC-20. */
export type NonstandardToken = Contract<typeof nonstandardAbi>;
/** A market that lends one token against another. */
export type TestLendingMarket = Contract<typeof marketAbi>;
/** A pool that swaps as a Uniswap V2 pair does. */
export type TestPool = Contract<typeof poolAbi>;
/** A feed that reads as Chainlink's do. */
export type TestPriceFeed = Contract<typeof feedAbi>;
/** A router that swaps as Uniswap V2's does. */
export type TestRouter = Contract<typeof routerAbi>;
/** An ERC-20 that anyone can mint. */
export type TestToken = Contract<typeof tokenAbi>;
/** Wrapped ether. */
export type TestWETH = Contract<typeof wethAbi>;

/** The types that viem gives. */
export interface ViemTypes extends LibraryTypes {
  address: Address;
  addressLike: string | AddressHolder;
  signer: ViemSigner;
  owner: AccountClient;
  call: WithHolders<Call>;
  bundle: WithHex<Bundle>;
  outcome: WithHex<MetacallOutcome>;
  bidResult: WithHex<BidResult>;
  receipt: TransactionReceipt;
  client: AtlasClient<Required<AtlasAddresses>>;
  contracts: {
    External: Contract;
    MockIntentModule: MockIntentModule;
    MockModule: MockModule;
    MockObjectiveModule: MockObjectiveModule;
    MockObjectiveSolver: MockObjectiveSolver;
    MockSolver: Contract<typeof mockSolverAbi>;
    NonstandardToken: NonstandardToken;
    TestLendingMarket: TestLendingMarket;
    TestPool: TestPool;
    TestPriceFeed: TestPriceFeed;
    TestRouter: TestRouter;
    TestToken: TestToken;
    TestWETH: TestWETH;
  };
}

/** A solver's intention to bid. It is signed when a metacall uses it, so it can be used many times. */
export type Bid = bids.Bid<ViemTypes>;

/** The options of a bid by a mock solver. */
export type MockBidOptions = bids.MockBidOptions<ViemTypes>;

/** A solver contract and the bonded account that signs for it. */
export type Solver<Deployed = unknown, Options = bids.BidOptions> = solvers.Solver<Deployed, Options, ViemTypes>;

/** A solver that does what each bid tells it. */
export type MockSolver = Solver<ViemTypes["contracts"]["MockSolver"], MockBidOptions>;

/** One metacall. Whatever is left out gets a value that is legal under the module's flags. */
export type MetacallRequest = metacalls.MetacallRequest<ViemTypes>;

/** What a metacall did, whether or not it reverted. */
export type MetacallResult = results.MetacallResult<ViemTypes>;

/** A metacall whose solvers bid through the gateway. */
export type AuctionRequest = gateways.AuctionRequest<ViemTypes>;

/** An auction's metacall, and what became of each bid. */
export type AuctionResult = gateways.AuctionResult<ViemTypes>;

/** An auction gateway on loopback, which speaks the production format. */
export type Gateway = gateways.Gateway<ViemTypes>;

/** Aave 3.6, as `deployAave` gives it. */
export type Aave = lending.Aave<ViemTypes>;

/** A market of Morpho Blue, as `deployMorpho` gives it. */
export type Morpho = lending.Morpho<ViemTypes>;

/** A rehearsal of Chainlink SVR, as `svr` gives it. */
export type Svr = svr.Svr<ViemTypes>;
