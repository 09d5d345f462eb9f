import type { Account, Rpc } from "../../chain/ports";
import { getNonce } from "../../chain/reads";
import type { AtlasAddresses } from "../../protocol/address-book";
import { readDeployment } from "../connect/read-deployment";
import type { Deployment } from "../context";
import { transact } from "../send";
import { assertCancun } from "./cancun";
import type { DeployOptions } from "./plan";

/** Deploys the development runtime. The account must send nothing else meanwhile: the addresses follow from its nonces. */
export async function deployRuntime(
  rpc: Rpc,
  deployer: Account,
  options?: DeployOptions,
): Promise<Deployment<Required<AtlasAddresses>>> {
  const { planDeployment } = await import("./plan");
  const plan = await planDeployment(deployer.address, await getNonce(rpc, deployer.address, "pending"), options);
  await assertCancun(rpc);
  for (const { name, request } of plan.steps) await transact(rpc, deployer, request, `The deployment's ${name} step`);
  const { calculator: _, ...addresses } = plan.addresses;
  return { ...(await readDeployment(rpc, addresses)), release: plan.release, releaseIsDefault: plan.releaseIsDefault };
}
