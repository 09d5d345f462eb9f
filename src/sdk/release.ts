import { AbiCoder, dataLength, type Provider, ZeroAddress } from "ethers";
import { IAtlas__factory, IAtlasVerification__factory, ReleaseProbe__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { blankUserOperation } from "./blank";
import { tryCall, tryRead } from "./chain";
import type { AtlasAddresses } from "./context";

// Releases are told apart by behaviour, because the EIP-712 version is whatever the deployer typed.

/** Throws `ATLAS_TOO_OLD` unless the functions that changed since Atlas 1.0 have today's shape. */
export async function assertCurrentInterface(provider: Provider, addresses: AtlasAddresses): Promise<void> {
  const atlas = IAtlas__factory.connect(addresses.atlas, provider);
  const verification = IAtlasVerification__factory.connect(addresses.verification, provider);
  const shortfall = await tryCall(provider, await atlas.shortfall.populateTransaction());
  if (!shortfall.reverted && dataLength(shortfall.data) === 32) {
    throw tooOld(addresses.atlas, "its shortfall() returns one value, as releases before 1.5 did");
  }

  const reads: Record<string, Promise<unknown>> = {
    "shortfall()": atlas.shortfall(),
    "getAtlasSurchargeRate()": atlas.getAtlasSurchargeRate(),
    "L2_GAS_CALCULATOR()": atlas.L2_GAS_CALCULATOR(),
    "eip712Domain()": verification.eip712Domain(),
    "verifyCallConfig()": verification.verifyCallConfig(0),
    "getUserOperationHash() for today's UserOperation": verification.getUserOperationHash(
      blankUserOperation(ZeroAddress),
    ),
  };
  const answers = await Promise.all(Object.values(reads).map(tryRead));
  const missing = Object.keys(reads).filter((_, index) => answers[index] === undefined);
  if (missing.length > 0) throw tooOld(addresses.atlas, `it lacks ${missing.join(", ")}`);
}

/** Throws `ATLAS_TOO_OLD` if the 21st flag makes no difference to validation. An unclear answer passes. */
export async function assertGasLimitFlag(provider: Provider, atlas: string): Promise<void> {
  const probe = await new ReleaseProbe__factory().getDeployTransaction(atlas);
  const { reverted, data } = await tryCall(provider, { ...probe, gasLimit: 5_000_000 });
  if (reverted || dataLength(data) !== 64) return;
  const [without, withFlag] = AbiCoder.defaultAbiCoder().decode(["uint256", "uint256"], data);
  if (without !== 0n && without === withFlag) {
    throw tooOld(atlas, "it knows 20 flags and ignores checkMetacallGasLimit, as release 1.6.0 did");
  }
}

function tooOld(atlas: string, evidence: string): AtlasError {
  return new AtlasError(
    "ATLAS_TOO_OLD",
    `The Atlas at ${atlas} is older than 1.6.2: ${evidence}.`,
    "Use a deployment of 1.6.2 or later. With no address, connectAtlas takes the chain's entry in the address book.",
  );
}
