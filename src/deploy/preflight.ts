import { AbiCoder, dataLength, dataSlice, getAddress, getCreateAddress, id } from "ethers";
import { ModuleProbe__factory } from "../generated";
import { AtlasError, isAtlasError } from "../base/errors";
import type { Flag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { tryCall } from "../sdk/chain";
import { decodeRevert } from "../sdk/revert";
import type { ConstructorCall, Filled } from "./arguments";
import type { Deployable } from "./deployable";
import type { Chain } from "./network/chain";

/** Nobody has this account's key, so its nonce is 0 on every chain and the stand-in's address is known. */
const CALLER = getAddress(dataSlice(id("hardhat-atlas module probe"), 12));
const STAND_IN = getCreateAddress({ from: getCreateAddress({ from: CALLER, nonce: 0 }), nonce: 1 });

const PAIRS_BY_ERROR: Record<string, Flag[] | undefined> = {
  BothUserAndDAppNoncesCannotBeSequential: ["userNoncesSequential", "dappNoncesSequential"],
  BothPreOpsAndUserReturnDataCannotBeTracked: ["trackPreOpsReturnData", "trackUserReturnData"],
  InvertBidValueCannotBeExPostBids: ["exPostBids", "invertBidValue"],
};

/**
 * Runs a module's constructor in a call, and refuses illegal flags or another Atlas than the one that was found.
 * A constructor that fails here for another reason may only object to the probe, so that is left to the real creation.
 */
export async function preflight(
  { provider }: Chain,
  module: Deployable,
  call: ConstructorCall,
  { atlas = STAND_IN, weth = STAND_IN }: Partial<Filled>,
): Promise<void> {
  const probe = await new ModuleProbe__factory().getDeployTransaction(
    module.creation(call.fill({ atlas, weth, router: STAND_IN })),
  );
  const answer = await tryCall(provider, { ...probe, from: CALLER }).catch((error: unknown) => {
    if (isAtlasError(error) && error.code === "NETWORK_UNREACHABLE") throw error;
  });
  if (answer?.reverted) assertLegalCallConfig(PAIRS_BY_ERROR[decodeRevert(answer.data).name ?? ""] ?? [], module.name);
  if (!answer || answer.reverted || dataLength(answer.data) !== 64) return;

  const [flags, bound] = AbiCoder.defaultAbiCoder().decode(["uint32", "address"], answer.data).toArray() as [
    bigint,
    string,
  ];
  assertLegalCallConfig(Number(flags), module.name);
  if (bound !== atlas) {
    throw new AtlasError(
      "ADDRESS_MISMATCH",
      `${module.name} would belong to the Atlas at ${bound}, which is not the one that this task found.`,
      `Pass --atlas ${bound}, or give its constructor a parameter named atlas.`,
    );
  }
}
