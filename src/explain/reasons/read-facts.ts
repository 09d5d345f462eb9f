import { type BlockTag, getBalance, getCode } from "../../chain/reads";
import { verificationAbi } from "../../protocol/abis";
import { encodeCall, selectorOf } from "../../protocol/encoding";
import { metacallGasLimit, solverLiability } from "../../protocol/gas";
import { type AtlasDomain, signingDigest, userOperationHash } from "../../protocol/hashes";
import { type Bundle, type ModuleConfig, type OperationType, ZERO_ADDRESS } from "../../protocol/operations";
import { recoverSigner } from "../../protocol/signatures";
import { estimateGasLimit } from "../../core/actions/estimate";
import { readModule } from "../../core/actions/module";
import { readDAppNonce, readUserNonce } from "../../core/actions/nonces";
import type { CoreContext } from "../../core/context";
import { readContract } from "../../core/contract";
import { readAtlasWords, readNumber } from "../../core/read";
import { findOtherOwner } from "../../core/solver-guards";
import { nativeUnit } from "../figures";
import { readUnit } from "../names/tokens";
import { optional } from "../optional";
import type { BundleFacts, SendFacts, SolverFacts } from "./facts";

/** How a contract's dispatcher loads the selector of the kit's `setBidder`. */
const PUSH_SET_BIDDER = `63${selectorOf("setBidder(address,bool)").slice(2)}`;

/** How a bundle was sent, and the state to read. Default: the latest block. */
export interface BlockContext extends SendFacts {
  blockTag?: BlockTag;
  /** Saves reading it. */
  module?: ModuleConfig;
}

/** Reads the figures for `explainRejection`. What the node cannot give is left out. */
export async function readBundleFacts(
  context: CoreContext,
  bundle: Bundle,
  given: BlockContext = {},
): Promise<BundleFacts> {
  const { userOp, dAppOp } = bundle;
  const { blockTag } = given;
  const verification = { address: context.addresses.verification, abi: verificationAbi };
  const [common, nextUserNonce, nextDAppNonce, signatories] = await Promise.all([
    readCommon(context, bundle, given),
    optional(readUserNonce(context, userOp.from, userOp.callConfig, blockTag)),
    optional(readDAppNonce(context, dAppOp.from, blockTag)),
    optional(
      readContract<string[]>(
        context.rpc,
        { ...verification, name: "dAppSignatories", args: [userOp.control] },
        { block: blockTag },
      ),
    ),
  ]);
  const userSigner = signerOf(context.domain, "UserOperation", userOp);
  const dAppSigner = signerOf(context.domain, "DAppOperation", dAppOp);
  return { ...common, bundle, userSigner, dAppSigner, nextUserNonce, nextDAppNonce, signatories };
}

/** Reads the figures for `explainOutcome` of the solver at `index`. What the node cannot give is left out. */
export async function readSolverFacts(
  context: CoreContext,
  bundle: Omit<Bundle, "dAppOp">,
  index: number,
  given: BlockContext = {},
): Promise<SolverFacts> {
  const { rpc, addresses } = context;
  const solverOp = bundle.solverOps[index];
  const { blockTag } = given;
  const [common, account, atlasBalance, code, liability, bidUnit] = await Promise.all([
    readCommon(context, bundle, given),
    readAccount(context, solverOp.from, blockTag),
    optional(getBalance(rpc, addresses.atlas, blockTag)),
    optional(getCode(rpc, solverOp.solver)),
    optional(readLiability(context, bundle, index, given)),
    solverOp.bidToken === ZERO_ADDRESS ? undefined : readUnit(rpc, solverOp.bidToken),
  ]);
  return {
    ...common,
    userOp: bundle.userOp,
    solverOp,
    signer: signerOf(context.domain, "SolverOperation", solverOp),
    owner: await optional(findOtherOwner(rpc, solverOp.solver, { atlas: addresses.atlas, owner: solverOp.from })),
    hasBiddingKeys: code?.includes(PUSH_SET_BIDDER),
    hasCode: code === undefined ? undefined : code !== "0x",
    bond: account?.bonded,
    lastActiveBlock: account?.lastAccessedBlock,
    liability,
    atlasBalance,
    bidUnit,
  };
}

/** A solver's account in Atlas, or undefined if the node cannot tell. */
export async function readAccount(
  { rpc, addresses }: CoreContext,
  account: string,
  block?: BlockTag,
): Promise<{ bonded: bigint; lastAccessedBlock: bigint } | undefined> {
  const words = await optional(readAtlasWords(rpc, addresses.atlas, encodeCall("accessData(address)", account), block));
  return words && { bonded: words[0], lastAccessedBlock: words[1] };
}

async function readCommon(
  context: CoreContext,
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
  context: CoreContext,
  bundle: Omit<Bundle, "dAppOp">,
  index: number,
  { gasAtEntry, gasLimit, gasPrice, blockTag }: BlockContext,
): Promise<bigint> {
  const { userOp, solverOps } = bundle;
  const alone = [solverOps[index]];
  const price = { gasPrice: gasPrice ?? userOp.maxFeePerGas };
  const [atlasRate, priced] = await Promise.all([
    readNumber(context.rpc, context.addresses.atlas, encodeCall("getAtlasSurchargeRate()"), blockTag),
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
  return recoverSigner(signingDigest(domain, type, operation), operation.signature) ?? null;
}
