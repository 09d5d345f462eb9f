import { abi as ArbitrumGasCalculator } from "../../generated/abi/ArbitrumGasCalculator";
import { abi as ArbitrumPrecompiles } from "../../generated/abi/ArbitrumPrecompiles";
import { abi as Atlas } from "../../generated/abi/Atlas";
import { abi as AtlasErrors } from "../../generated/abi/AtlasErrors";
import { abi as AtlasEvents } from "../../generated/abi/AtlasEvents";
import { abi as AtlasVerification } from "../../generated/abi/AtlasVerification";
import { abi as BaseGasCalculator } from "../../generated/abi/BaseGasCalculator";
import { abi as DAppControl } from "../../generated/abi/DAppControl";
import { abi as EchoModule } from "../../generated/abi/EchoModule";
import { abi as ExecutionEnvironment } from "../../generated/abi/ExecutionEnvironment";
import { abi as IDutchReactor } from "../../generated/abi/IDutchReactor";
import { abi as IRouteAdapter } from "../../generated/abi/IRouteAdapter";
import { abi as IV2Pairs } from "../../generated/abi/IV2Pairs";
import { abi as IV2Swaps } from "../../generated/abi/IV2Swaps";
import { abi as IV3Pools } from "../../generated/abi/IV3Pools";
import { abi as IV3Swaps } from "../../generated/abi/IV3Swaps";
import { abi as IWETH9 } from "../../generated/abi/IWETH9";
import { abi as MockModule } from "../../generated/abi/MockModule";
import { abi as MockObjectiveModule } from "../../generated/abi/MockObjectiveModule";
import { abi as MockObjectiveSolver } from "../../generated/abi/MockObjectiveSolver";
import { abi as MockSolver } from "../../generated/abi/MockSolver";
import { abi as NonstandardToken } from "../../generated/abi/NonstandardToken";
import { abi as ObjectiveBoard } from "../../generated/abi/ObjectiveBoard";
import { abi as ObjectiveControl } from "../../generated/abi/ObjectiveControl";
import { abi as RouteExecutor } from "../../generated/abi/RouteExecutor";
import { abi as Simulator } from "../../generated/abi/Simulator";
import { abi as SolverBase } from "../../generated/abi/SolverBase";
import { abi as Sorter } from "../../generated/abi/Sorter";
import { abi as TestForwarder } from "../../generated/abi/TestForwarder";
import { abi as TestDualAggregator } from "../../generated/abi/TestDualAggregator";
import { abi as TestLendingMarket } from "../../generated/abi/TestLendingMarket";
import { abi as TestPool } from "../../generated/abi/TestPool";
import { abi as TestPriceFeed } from "../../generated/abi/TestPriceFeed";
import { abi as TestRouter } from "../../generated/abi/TestRouter";
import { abi as TestSvrControl } from "../../generated/abi/TestSvrControl";
import { abi as TestToken } from "../../generated/abi/TestToken";
import { abi as TestWETH } from "../../generated/abi/TestWETH";
import { abi as UniswapXFiller } from "../../generated/abi/UniswapXFiller";
import { abi as VersionedVerification } from "../../generated/abi/VersionedVerification";
import { creationCode as ArbitrumGasCalculatorCode } from "../../generated/bytecode/ArbitrumGasCalculator";
import { creationCode as ArbitrumPrecompilesCode } from "../../generated/bytecode/ArbitrumPrecompiles";
import { creationCode as AtlasCode } from "../../generated/bytecode/Atlas";
import { creationCode as AtlasVerificationCode } from "../../generated/bytecode/AtlasVerification";
import { creationCode as BaseGasCalculatorCode } from "../../generated/bytecode/BaseGasCalculator";
import { creationCode as EchoModuleCode } from "../../generated/bytecode/EchoModule";
import { creationCode as ExecutionEnvironmentCode } from "../../generated/bytecode/ExecutionEnvironment";
import { creationCode as MockModuleCode } from "../../generated/bytecode/MockModule";
import { creationCode as MockObjectiveModuleCode } from "../../generated/bytecode/MockObjectiveModule";
import { creationCode as MockObjectiveSolverCode } from "../../generated/bytecode/MockObjectiveSolver";
import { creationCode as MockSolverCode } from "../../generated/bytecode/MockSolver";
import { creationCode as NonstandardTokenCode } from "../../generated/bytecode/NonstandardToken";
import { creationCode as ObjectiveBoardCode } from "../../generated/bytecode/ObjectiveBoard";
import { creationCode as RouteExecutorCode } from "../../generated/bytecode/RouteExecutor";
import { creationCode as SimulatorCode } from "../../generated/bytecode/Simulator";
import { creationCode as SorterCode } from "../../generated/bytecode/Sorter";
import { creationCode as TestForwarderCode } from "../../generated/bytecode/TestForwarder";
import { creationCode as TestDualAggregatorCode } from "../../generated/bytecode/TestDualAggregator";
import { creationCode as TestLendingMarketCode } from "../../generated/bytecode/TestLendingMarket";
import { creationCode as TestPoolCode } from "../../generated/bytecode/TestPool";
import { creationCode as TestPriceFeedCode } from "../../generated/bytecode/TestPriceFeed";
import { creationCode as TestRouterCode } from "../../generated/bytecode/TestRouter";
import { creationCode as TestSvrControlCode } from "../../generated/bytecode/TestSvrControl";
import { creationCode as TestTokenCode } from "../../generated/bytecode/TestToken";
import { creationCode as TestWETHCode } from "../../generated/bytecode/TestWETH";
import { creationCode as UniswapXFillerCode } from "../../generated/bytecode/UniswapXFiller";
import { creationCode as VersionedVerificationCode } from "../../generated/bytecode/VersionedVerification";
import type { ProjectContract } from "./project";

/** The package's own contracts that a metacall can reach. */
export const SHIPPED_CONTRACTS: readonly (ProjectContract & { bytecode?: string })[] = [
  { contractName: "Atlas", abi: Atlas, bytecode: AtlasCode },
  { contractName: "AtlasVerification", abi: AtlasVerification, bytecode: AtlasVerificationCode },
  { contractName: "ExecutionEnvironment", abi: ExecutionEnvironment, bytecode: ExecutionEnvironmentCode },
  { contractName: "Simulator", abi: Simulator, bytecode: SimulatorCode },
  { contractName: "Sorter", abi: Sorter, bytecode: SorterCode },
  { contractName: "VersionedVerification", abi: VersionedVerification, bytecode: VersionedVerificationCode },
  { contractName: "ArbitrumGasCalculator", abi: ArbitrumGasCalculator, bytecode: ArbitrumGasCalculatorCode },
  { contractName: "ArbitrumPrecompiles", abi: ArbitrumPrecompiles, bytecode: ArbitrumPrecompilesCode },
  { contractName: "BaseGasCalculator", abi: BaseGasCalculator, bytecode: BaseGasCalculatorCode },
  { contractName: "EchoModule", abi: EchoModule, bytecode: EchoModuleCode },
  { contractName: "MockModule", abi: MockModule, bytecode: MockModuleCode },
  { contractName: "MockObjectiveModule", abi: MockObjectiveModule, bytecode: MockObjectiveModuleCode },
  { contractName: "MockObjectiveSolver", abi: MockObjectiveSolver, bytecode: MockObjectiveSolverCode },
  { contractName: "MockSolver", abi: MockSolver, bytecode: MockSolverCode },
  { contractName: "NonstandardToken", abi: NonstandardToken, bytecode: NonstandardTokenCode },
  { contractName: "ObjectiveBoard", abi: ObjectiveBoard, bytecode: ObjectiveBoardCode },
  { contractName: "RouteExecutor", abi: RouteExecutor, bytecode: RouteExecutorCode },
  { contractName: "TestLendingMarket", abi: TestLendingMarket, bytecode: TestLendingMarketCode },
  { contractName: "TestPool", abi: TestPool, bytecode: TestPoolCode },
  { contractName: "TestPriceFeed", abi: TestPriceFeed, bytecode: TestPriceFeedCode },
  { contractName: "TestRouter", abi: TestRouter, bytecode: TestRouterCode },
  { contractName: "TestSvrControl", abi: TestSvrControl, bytecode: TestSvrControlCode },
  { contractName: "TestForwarder", abi: TestForwarder, bytecode: TestForwarderCode },
  { contractName: "TestDualAggregator", abi: TestDualAggregator, bytecode: TestDualAggregatorCode },
  { contractName: "TestToken", abi: TestToken, bytecode: TestTokenCode },
  { contractName: "TestWETH", abi: TestWETH, bytecode: TestWETHCode },
  { contractName: "UniswapXFiller", abi: UniswapXFiller, bytecode: UniswapXFillerCode },
  { contractName: "AtlasErrors", abi: AtlasErrors },
  { contractName: "AtlasEvents", abi: AtlasEvents },
  { contractName: "DAppControl", abi: DAppControl },
  { contractName: "ObjectiveControl", abi: ObjectiveControl },
  { contractName: "SolverBase", abi: SolverBase },
  { contractName: "IDutchReactor", abi: IDutchReactor },
  { contractName: "IRouteAdapter", abi: IRouteAdapter },
  { contractName: "IV2Pairs", abi: IV2Pairs },
  { contractName: "IV2Swaps", abi: IV2Swaps },
  { contractName: "IV3Pools", abi: IV3Pools },
  { contractName: "IV3Swaps", abi: IV3Swaps },
  { contractName: "IWETH9", abi: IWETH9 },
];
