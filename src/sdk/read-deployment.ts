import type { Provider } from "ethers";
import { IAtlas__factory, IAtlasVerification__factory } from "../generated";
import type { AtlasAddresses, Deployment } from "./context";

/** Reads the facts that a client keeps for good. */
export async function readDeployment<Addresses extends AtlasAddresses>(
  provider: Provider,
  addresses: Addresses,
): Promise<Deployment<Addresses>> {
  const [{ name, version, chainId, verifyingContract }, l2GasCalculator] = await Promise.all([
    IAtlasVerification__factory.connect(addresses.verification, provider).eip712Domain(),
    IAtlas__factory.connect(addresses.atlas, provider).L2_GAS_CALCULATOR(),
  ]);
  return { addresses, domain: Object.freeze({ name, version, chainId, verifyingContract }), l2GasCalculator };
}
