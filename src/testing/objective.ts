import type { AddressLike } from "ethers";
import { type MockObjectiveSolver, MockObjectiveSolver__factory, ObjectiveControl__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { toAddress } from "../core/input";
import { type DevProvider, fund } from "./accounts";
import type { Runtime } from "./runtime";
import { deploySolver, type Solver } from "./solvers";

/** Deploys, funds and bonds a solver that follows any plan for an objective module. */
export async function mockObjectiveSolver(runtime: Runtime, module: AddressLike): Promise<Solver<MockObjectiveSolver>> {
  const provider = runtime.client.provider as DevProvider;
  const address = await toAddress(module, "module");
  try {
    await ObjectiveControl__factory.connect(address, provider).BOARD();
  } catch (cause) {
    const remedy = "Pass a module from --preset objective, or from atlas.mockObjectiveModule().";
    throw new AtlasError("NOT_A_MODULE", `${address} is not an objective module.`, remedy, { cause });
  }
  const solver = await deploySolver(runtime, new MockObjectiveSolver__factory(), [address]);
  await fund(provider, solver.address);
  return solver;
}
