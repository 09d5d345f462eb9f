import type { Provider } from "ethers";
import { IAtlas__factory, IAtlasVerification__factory, ISimulator__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { tryRead } from "./chain";
import type { AtlasAddresses } from "./context";

/** Finds the contracts that an Atlas of any release points to, or throws `NOT_ATLAS` with what is there instead. */
export async function identifyAtlas(provider: Provider, atlas: string, chainId: bigint): Promise<AtlasAddresses> {
  if ((await provider.getCode(atlas)) === "0x") {
    throw new AtlasError(
      "NOT_ATLAS",
      `There is no contract at ${atlas} on chain ${chainId}.`,
      "Check the address and the network. A development chain loses its contracts when it restarts.",
    );
  }
  const contract = IAtlas__factory.connect(atlas, provider);
  const [verification, simulator] = await Promise.all([
    tryRead(contract.VERIFICATION()),
    tryRead(contract.SIMULATOR()),
  ]);
  if (!verification || !simulator) throw await describeStranger(provider, atlas);

  // Older releases may lack this getter, which the release check reports. Naming another Atlas is never right.
  const served = await tryRead(IAtlasVerification__factory.connect(verification, provider).ATLAS());
  if (served === undefined || served === atlas) return { atlas, verification, simulator };
  throw new AtlasError(
    "NOT_ATLAS",
    `The contract at ${atlas} is not Atlas: its verification contract serves ${served}.`,
    `Try ${served}.`,
  );
}

async function describeStranger(provider: Provider, address: string): Promise<AtlasError> {
  const [upper, lower, name] = await Promise.all([
    tryRead(IAtlasVerification__factory.connect(address, provider).ATLAS()),
    tryRead(ISimulator__factory.connect(address, provider).atlas()),
    tryRead(IAtlas__factory.connect(address, provider).name()),
  ]);
  const owner = upper ?? lower;
  const lead = `The contract at ${address} is not Atlas`;
  if (owner) {
    return new AtlasError("NOT_ATLAS", `${lead}, but a module or helper of the Atlas at ${owner}.`, `Try ${owner}.`);
  }
  // The name is the contract's own text, on its way to a terminal.
  const called = name ? `it calls itself "${name.slice(0, 64).replace(/[^ -~]/g, "?")}" and` : "it";
  return new AtlasError(
    "NOT_ATLAS",
    `${lead}: ${called} lacks VERIFICATION() or SIMULATOR().`,
    "Check the address and the network.",
  );
}
