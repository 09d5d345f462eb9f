import { AbiCoder, dataLength, dataSlice, getAddress, getCreateAddress, id } from "ethers";
import { tryRead } from "../adapters/ethers/try-read";
import { DAppControl__factory, ModuleProbe__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { call as ethCall } from "../chain/call";
import { isRpcError } from "../chain/errors";
import type { Flag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { decodeRevert } from "../protocol/revert";
import type { ConstructorCall, Filled } from "./arguments";
import type { Deployable } from "./deployable";
import type { NetworkChain } from "./network/chain";

/** Nobody has this account's key, so its nonce is 0 on every chain and the stand-in's address is known. */
const CALLER = getAddress(dataSlice(id("hardhat-atlas module probe"), 12));
const PROBE = getCreateAddress({ from: CALLER, nonce: 0 });
const STAND_IN = getCreateAddress({ from: PROBE, nonce: 1 });

/** What a module would have once it is deployed. `governance` is missing if it would be the deployer, or is unknown. */
interface ProbedModule {
  atlas: string;
  governance?: string;
}

type KnownAddresses = Partial<Filled> & Pick<Filled, "owner">;

const PAIRS_BY_ERROR: Record<string, Flag[] | undefined> = {
  BothUserAndDAppNoncesCannotBeSequential: ["userNoncesSequential", "dappNoncesSequential"],
  BothPreOpsAndUserReturnDataCannotBeTracked: ["trackPreOpsReturnData", "trackUserReturnData"],
  InvertBidValueCannotBeExPostBids: ["exPostBids", "invertBidValue"],
};

/** Refuses a module with illegal flags, or with another Atlas than the one that was found, before any gas is spent. */
export async function preflight(
  chain: NetworkChain,
  module: Deployable,
  call: ConstructorCall,
  addresses: KnownAddresses,
): Promise<ProbedModule | undefined> {
  const probed = await probe(chain, module, call, addresses);
  if (!probed || probed.atlas === (addresses.atlas ?? STAND_IN)) return probed;
  const bound = probed.atlas;
  throw new AtlasError(
    "ADDRESS_MISMATCH",
    `${module.name} would belong to the Atlas at ${bound}, which is not the one that this task found.`,
    `Pass --atlas ${bound}, or give its constructor a parameter named atlas.`,
  );
}

/** The Atlas that a module names in its own code, or else that of the first module among a constructor's arguments. */
export async function atlasOfModules(
  chain: NetworkChain,
  contract: Deployable,
  call: ConstructorCall,
  owner: string,
): Promise<string | undefined> {
  if (contract.kind === "module") {
    const bound = (await probe(chain, contract, call, { owner }))?.atlas;
    return bound === STAND_IN ? undefined : bound;
  }
  for (const address of call.givenAddresses) {
    const module = DAppControl__factory.connect(address, chain.provider);
    if ((await tryRead(module.CALL_CONFIG())) !== undefined) return tryRead(module.ATLAS());
  }
  return undefined;
}

// Runs a module's constructor in a call, refuses illegal flags, and reads the new module. A constructor that
// fails here for another reason may only object to the probe, so that is left to the real creation.
async function probe(
  { rpc }: NetworkChain,
  module: Deployable,
  call: ConstructorCall,
  { atlas = STAND_IN, weth = STAND_IN, owner }: KnownAddresses,
): Promise<ProbedModule | undefined> {
  const { data } = await new ModuleProbe__factory().getDeployTransaction(
    module.creation(call.fill({ atlas, weth, router: STAND_IN, owner })),
  );
  const answer = await ethCall(rpc, { data, from: CALLER }).catch((error: unknown) => {
    // The probe is larger than the module, so a node can refuse it and still take the module.
    if (!isRpcError(error, "gas-limit", "invalid-transaction", "funds", "refused")) throw error;
  });
  if (answer?.reverted) assertLegalCallConfig(PAIRS_BY_ERROR[decodeRevert(answer.data).name ?? ""] ?? [], module.name);
  if (!answer || answer.reverted || dataLength(answer.data) !== 96) return undefined;

  const decoded = AbiCoder.defaultAbiCoder().decode(["uint32", "address", "address"], answer.data);
  const [flags, bound, governance] = decoded.toArray() as [bigint, string, string];
  assertLegalCallConfig(Number(flags), module.name);
  return { atlas: bound, governance: governance === PROBE ? undefined : governance };
}
