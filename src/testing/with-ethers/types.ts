// The fixture's types, as they are with ethers.
import type { AddressLike, Contract as EthersContract, Signer, TransactionReceipt } from "ethers";
import type { Call } from "../../core/actions/build-user-operation";
import type {
  MockIntentModule,
  MockModule,
  MockObjectiveModule,
  MockObjectiveSolver,
  MockSolver as MockSolverContract,
  NonstandardToken,
  TestLendingMarket,
  TestPool,
  TestPriceFeed,
  TestRouter,
  TestToken,
  TestWETH,
} from "../../generated";
import type { AtlasAddresses, AtlasClient, MetacallResult as SdkResult } from "../../sdk";
import type * as bids from "../bid";
import type { ResultExtras } from "../explain";
import type * as gateways from "../gateway";
import type * as lending from "../lending/types";
import type { LibraryTypes } from "../library";
import type * as metacalls from "../metacall";
import type * as solvers from "../solvers";
import type * as svr from "../svr/types";
import type { SignerLike } from "./hardhat-types";

/** The types that ethers and TypeChain give. */
export interface EthersTypes extends LibraryTypes {
  addressLike: AddressLike;
  signer: SignerLike;
  owner: Signer & { readonly address: string };
  call: Call;
  receipt: TransactionReceipt;
  client: AtlasClient<Required<AtlasAddresses>>;
  contracts: {
    External: EthersContract;
    MockIntentModule: MockIntentModule;
    MockModule: MockModule;
    MockObjectiveModule: MockObjectiveModule;
    MockObjectiveSolver: MockObjectiveSolver;
    MockSolver: MockSolverContract;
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
export type Bid = bids.Bid<EthersTypes>;

/** The options of a bid by a mock solver. */
export type MockBidOptions = bids.MockBidOptions<EthersTypes>;

/** A solver contract and the bonded account that signs for it. */
export type Solver<Contract = unknown, Options = bids.BidOptions> = solvers.Solver<Contract, Options, EthersTypes>;

/** A solver that does what each bid tells it. */
export type MockSolver = Solver<MockSolverContract, MockBidOptions>;

/** One metacall. Whatever is left out gets a value that is legal under the module's flags. */
export type MetacallRequest = metacalls.MetacallRequest<EthersTypes>;

/** What a metacall did, whether or not it reverted. */
export interface MetacallResult extends SdkResult, ResultExtras<EthersTypes> {}

/** A metacall whose solvers bid through the gateway. */
export type AuctionRequest = gateways.AuctionRequest<EthersTypes>;

/** An auction's metacall, and what became of each bid. */
export interface AuctionResult extends MetacallResult, gateways.AuctionBids<EthersTypes> {}

/** An auction gateway on loopback, which speaks the production format. */
export type Gateway = gateways.Gateway<EthersTypes>;

/** Aave 3.6, as `deployAave` gives it. */
export type Aave = lending.Aave<EthersTypes>;

/** A market of Morpho Blue, as `deployMorpho` gives it. */
export type Morpho = lending.Morpho<EthersTypes>;

/** A rehearsal of Chainlink SVR, as `svr` gives it. */
export type Svr = svr.Svr<EthersTypes>;
