import { AtlasError } from "../base/errors";
import { checkFields } from "../base/input";
import type { ContractAt } from "../core/contract";
import { type AddressLike, toAddress } from "../core/input";
import { readAddress } from "../core/read";
import { abi as moduleAbi } from "../generated/abi/MockObjectiveModule";
import { abi as limitedAbi } from "../generated/abi/MockObjectiveModuleWithLimits";
import { abi as solverAbi } from "../generated/abi/MockObjectiveSolver";
import { creationCode as moduleCode } from "../generated/bytecode/MockObjectiveModule";
import { creationCode as limitedCode } from "../generated/bytecode/MockObjectiveModuleWithLimits";
import { creationCode as solverCode } from "../generated/bytecode/MockObjectiveSolver";
import { deployModule } from "./deploy";
import { GAS_LIMIT_RULES, type GasLimitOptions, hasGasLimits, readGasLimits } from "./gas-limits";
import type { Runtime } from "./runtime";
import { type BondedSolver, deployBondedSolver } from "./solvers";

const SOLVER_GAS_LIMIT = 3_000_000;

/** Deploys and enables the `objective` preset as it comes. */
export function mockObjectiveModule(runtime: Runtime, options: GasLimitOptions = {}): Promise<ContractAt> {
  checkFields(GAS_LIMIT_RULES, options, "mockObjectiveModule's options");
  if (!hasGasLimits(options)) return deployModule(runtime, { abi: moduleAbi, creationCode: moduleCode }, []);
  const limits = readGasLimits(options, SOLVER_GAS_LIMIT);
  return deployModule(runtime, { abi: limitedAbi, creationCode: limitedCode }, [limits]);
}

/** Deploys, funds and bonds a solver that follows any plan for an objective module. */
export async function mockObjectiveSolver(runtime: Runtime, module: AddressLike): Promise<BondedSolver> {
  const address = await toAddress(module, "module");
  if (!(await readAddress(runtime.rpc, address, "BOARD()"))) {
    const remedy = "Pass a module from --preset objective, or from atlas.mockObjectiveModule().";
    throw new AtlasError("NOT_A_MODULE", `${address} is not an objective module.`, remedy);
  }
  return deployBondedSolver(runtime, { abi: solverAbi, creationCode: solverCode }, [address]);
}
