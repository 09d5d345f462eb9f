import { AbiCoder, dataLength, dataSlice, getAddress, getCreateAddress, id } from "ethers";
import { DAppControl__factory, ModuleProbe__factory } from "../generated";
import { AtlasError, isAtlasError } from "../base/errors";
import type { Flag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { tryCall } from "../sdk/chain";
import { decodeRevert } from "../sdk/revert";
import type { ConstructorCall, Filled } from "./arguments";
import type { Deployable } from "./deployable";
import type { Chain } from "./network/chain";
import { ask } from "./untrusted";

/** Nobody has this account's key, so its nonce is 0 on every chain and the stand-in's address is known. */
const CALLER = getAddress(dataSlice(id("hardhat-atlas module probe"), 12));
const STAND_IN = getCreateAddress({ from: getCreateAddress({ from: CALLER, nonce: 0 }), nonce: 1 });

const PAIRS_BY_ERROR: Record<string, Flag[] | undefined> = {
  BothUserAndDAppNoncesCannotBeSequential: ["userNoncesSequential", "dappNoncesSequential"],
  BothPreOpsAndUserReturnDataCannotBeTracked: ["trackPreOpsReturnData", "trackUserReturnData"],
  InvertBidValueCannotBeExPostBids: ["exPostBids", "invertBidValue"],
};

/** Refuses a module with illegal flags, or with another Atlas than the one that was found, before any gas is spent. */
export async function preflight(
  chain: Chain,
  module: Deployable,
  call: ConstructorCall,
  addresses: Partial<Filled>,
): Promise<void> {
  const bound = await probe(chain, module, call, addresses);
  if (bound === undefined || bound === (addresses.atlas ?? STAND_IN)) return;
  throw new AtlasError(
    "ADDRESS_MISMATCH",
    `${module.name} would belong to the Atlas at ${bound}, which is not the one that this task found.`,
    `Pass --atlas ${bound}, or give its constructor a parameter named atlas.`,
  );
}

/** The Atlas that a module names in its own code, or else that of the first module among a constructor's arguments. */
export async function atlasOfModules(
  chain: Chain,
  contract: Deployable,
  call: ConstructorCall,
): Promise<string | undefined> {
  if (contract.kind === "module") {
    const bound = await probe(chain, contract, call, {});
    return bound === STAND_IN ? undefined : bound;
  }
  for (const address of call.givenAddresses) {
    const module = DAppControl__factory.connect(address, chain.provider);
    if ((await ask(module.CALL_CONFIG())) !== undefined) return ask(module.ATLAS());
  }
  return undefined;
}

// Runs a module's constructor in a call, refuses illegal flags, and returns the module's Atlas. A constructor that
// fails here for another reason may only object to the probe, so that is left to the real creation.
async function probe(
  { provider }: Chain,
  module: Deployable,
  call: ConstructorCall,
  { atlas = STAND_IN, weth = STAND_IN }: Partial<Filled>,
): Promise<string | undefined> {
  const request = await new ModuleProbe__factory().getDeployTransaction(
    module.creation(call.fill({ atlas, weth, router: STAND_IN })),
  );
  const answer = await tryCall(provider, { ...request, from: CALLER }).catch((error: unknown) => {
    if (isAtlasError(error) && error.code === "NETWORK_UNREACHABLE") throw error;
  });
  if (answer?.reverted) assertLegalCallConfig(PAIRS_BY_ERROR[decodeRevert(answer.data).name ?? ""] ?? [], module.name);
  if (!answer || answer.reverted || dataLength(answer.data) !== 64) return undefined;

  const decoded = AbiCoder.defaultAbiCoder().decode(["uint32", "address"], answer.data);
  const [flags, bound] = decoded.toArray() as [bigint, string];
  assertLegalCallConfig(Number(flags), module.name);
  return bound;
}
