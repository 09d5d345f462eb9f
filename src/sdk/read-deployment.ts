import type { Provider } from "ethers";
import { IAtlas__factory, IAtlasVerification__factory } from "../generated";
import type { AtlasAddresses, Deployment } from "./context";

/** Reads the facts that a client keeps for good, but for the release, which no getter tells. */
export async function readDeployment<Addresses extends AtlasAddresses>(
  provider: Provider,
  addresses: Addresses,
): Promise<Omit<Deployment<Addresses>, "release">> {
  const [{ name, version, chainId, verifyingContract }, l2GasCalculator] = await Promise.all([
    IAtlasVerification__factory.connect(addresses.verification, provider).eip712Domain(),
    IAtlas__factory.connect(addresses.atlas, provider).L2_GAS_CALCULATOR(),
  ]);
  return { addresses, domain: Object.freeze({ name, version, chainId, verifyingContract }), l2GasCalculator };
}
