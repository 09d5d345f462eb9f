import { type BlockTag, id, recoverAddress, ZeroAddress } from "ethers";
import { hasFlag } from "../../protocol/flags";
import { metacallGasLimit, solverLiability } from "../../protocol/gas";
import { type AtlasDomain, signingDigest, userOperationHash } from "../../protocol/hashes";
import type { Bundle, ModuleConfig, OperationType } from "../../protocol/operations";
import { estimateGasLimit } from "../../core/actions/estimate";
import { readModule } from "../../core/actions/module";
import type { AtlasContext } from "../../adapters/ethers/context";
import { findOtherOwner } from "../../adapters/ethers/solver-guards";
import { nativeUnit } from "../figures";
import { readUnit } from "../names/tokens";
import { optional } from "../optional";
import type { BundleFacts, SendFacts, SolverFacts } from "./facts";

/** How a contract's dispatcher loads the selector of the kit's `setBidder`. */
const PUSH_SET_BIDDER = `63${id("setBidder(address,bool)").slice(2, 10)}`;

/** How a bundle was sent, and the state to read. Default: the latest block. */
export interface BlockContext extends SendFacts {
  blockTag?: BlockTag;
  /** Saves reading it. */
  module?: ModuleConfig;
}

/** Reads the figures for `explainRejection`. What the node cannot give is left out. */
export async function readBundleFacts(
  context: AtlasContext,
  bundle: Bundle,
  given: BlockContext = {},
): Promise<BundleFacts> {
  const { userOp, dAppOp } = bundle;
  const { verification } = context.contracts;
  const at = { blockTag: given.blockTag };
  const [common, nextUserNonce, nextDAppNonce, signatories] = await Promise.all([
    readCommon(context, bundle, given),
    optional(verification.getUserNextNonce(userOp.from, hasFlag(userOp.callConfig, "userNoncesSequential"), at)),
    optional(verification.getDAppNextNonce(dAppOp.from, at)),
    optional(verification.dAppSignatories(userOp.control, at)),
  ]);
  const userSigner = signerOf(context.domain, "UserOperation", userOp);
  const dAppSigner = signerOf(context.domain, "DAppOperation", dAppOp);
  return { ...common, bundle, userSigner, dAppSigner, nextUserNonce, nextDAppNonce, signatories };
}

/** Reads the figures for `explainOutcome` of the solver at `index`. What the node cannot give is left out. */
export async function readSolverFacts(
  context: AtlasContext,
  bundle: Omit<Bundle, "dAppOp">,
  index: number,
  given: BlockContext = {},
): Promise<SolverFacts> {
  const { provider, addresses, contracts } = context;
  const solverOp = bundle.solverOps[index];
  const at = { blockTag: given.blockTag };
  const [common, account, atlasBalance, code, liability, bidUnit] = await Promise.all([
    readCommon(context, bundle, given),
    optional(contracts.atlas.accessData(solverOp.from, at)),
    optional(provider.getBalance(addresses.atlas, given.blockTag)),
    optional(provider.getCode(solverOp.solver)),
    optional(readLiability(context, bundle, index, given)),
    solverOp.bidToken === ZeroAddress ? undefined : readUnit(provider, solverOp.bidToken),
  ]);
  return {
    ...common,
    userOp: bundle.userOp,
    solverOp,
    signer: signerOf(context.domain, "SolverOperation", solverOp),
    owner: await optional(findOtherOwner(provider, solverOp.solver, { atlas: addresses.atlas, owner: solverOp.from })),
    hasBiddingKeys: code?.includes(PUSH_SET_BIDDER),
    hasCode: code === undefined ? undefined : code !== "0x",
    bond: account?.bonded,
    lastActiveBlock: account?.lastAccessedBlock,
    liability,
    atlasBalance,
    bidUnit,
  };
}

async function readCommon(
  context: AtlasContext,
  { userOp }: Omit<Bundle, "dAppOp">,
  { blockTag, module, ...sending }: BlockContext,
): Promise<Omit<BundleFacts, "bundle">> {
  return {
    ...sending,
    atlas: context.addresses.atlas,
    release: context.release,
    module: module ?? (await optional(readModule(context, userOp.control, userOp, blockTag))),
    userOpHash: userOperationHash(context.domain, userOp),
    native: nativeUnit(context.domain.chainId),
  };
}

// A bundle that has not been sent is taken to go out with its estimated gas limit, at the user's fee cap.
async function readLiability(
  context: AtlasContext,
  bundle: Omit<Bundle, "dAppOp">,
  index: number,
  { gasAtEntry, gasLimit, gasPrice, blockTag }: BlockContext,
): Promise<bigint> {
  const { userOp, solverOps } = bundle;
  const alone = [solverOps[index]];
  const price = { gasPrice: gasPrice ?? userOp.maxFeePerGas };
  const [atlasRate, priced] = await Promise.all([
    context.contracts.atlas.getAtlasSurchargeRate({ blockTag }),
    estimateGasLimit(context, { userOp, solverOps: alone }, price),
  ]);
  return solverLiability(userOp, solverOps, index, {
    gasAtEntry: gasAtEntry ?? gasLimit ?? (await estimateGasLimit(context, bundle, price)),
    ...price,
    atlasRate,
    rollupGas: priced - metacallGasLimit(userOp, alone),
  });
}

function signerOf(domain: AtlasDomain, type: OperationType, operation: { signature: string }): string | null {
  try {
    return operation.signature.length === 132
      ? recoverAddress(signingDigest(domain, type, operation), operation.signature)
      : null;
  } catch {
    return null;
  }
}
