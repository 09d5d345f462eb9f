import { tryRead } from "../adapters/ethers/try-read";
import { getCode } from "../chain/reads";
import { ignitionContracts, type NetworkChain } from "../deploy";
import { DAppControl__factory } from "../generated";
import { hasSolverEntry, probeSolver } from "../core/solver-guards";

/** A module or a solver that Ignition deployed, as the chain describes it. */
export interface IgnitionTarget {
  /** Ignition's id for it, as in `RebateModule#Rebate`. */
  id: string;
  address: string;
  kind: "module" | "solver";
  /** Missing for a solver whose guards do not show it. */
  atlas?: string;
}

/** The modules and solvers among Ignition's contracts on a chain. One that two deployments name comes twice. */
export async function ignitionTargets(
  folder: string,
  chain: NetworkChain,
  warn: (warning: string) => void,
): Promise<IgnitionTarget[]> {
  const targets: IgnitionTarget[] = [];
  for (const { id, address } of await ignitionContracts(folder, chain, warn)) {
    const module = DAppControl__factory.connect(address, chain.provider);
    const atlas = (await tryRead(module.CALL_CONFIG())) === undefined ? undefined : await tryRead(module.ATLAS());
    if (atlas) targets.push({ id, address, kind: "module", atlas });
    else if (hasSolverEntry(await getCode(chain.rpc, address))) {
      targets.push({ id, address, kind: "solver", atlas: (await probeSolver(chain.rpc, address)).atlas });
    }
  }
  return targets;
}
