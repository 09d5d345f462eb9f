import type { Signer } from "ethers";
import { assertCancun } from "./cancun";
import { nextTransactionNonce } from "./chain";
import { type AtlasClient, createClient } from "./client";
import { type AtlasAddresses, providerOf, signerOf } from "./context";
import { type DeployOptions, planDeployment } from "./deploy-steps";
import { readDeployment } from "./read-deployment";
import { transact } from "./transact";

/**
 * Deploys this package's runtime, which is unaudited and meant for development, on the signer's chain.
 * The signer must send nothing else meanwhile, because the addresses follow from its nonces.
 * @example const client = await deployAtlas(signer, { like: "base" });
 */
export async function deployAtlas(
  signer: Signer,
  options?: DeployOptions,
): Promise<AtlasClient<Required<AtlasAddresses>>> {
  const deployer = await signerOf(signer).getAddress();
  const { steps, release, releaseIsDefault, ...plan } = await planDeployment(
    deployer,
    await nextTransactionNonce(signer),
    options,
  );
  await assertCancun(providerOf(signer));
  for (const { name, request } of steps) await transact(signer, request, `The deployment's ${name} step`);
  const { calculator: _, ...addresses } = plan.addresses;
  return createClient(signer, { ...(await readDeployment(providerOf(signer), addresses)), release, releaseIsDefault });
}
