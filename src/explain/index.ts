import { AtlasError, isAtlasError } from "../base/errors";
import type { Rpc } from "../chain/ports";
import { getBalance } from "../chain/reads";
import { findDeployment } from "../core/connect/connect";
import type { CoreContext } from "../core/context";
import type { MetacallOutcome } from "../core/result/types";
import { checksummed } from "../protocol/encoding";
import { sameAddress } from "../protocol/operations";
import { nativeUnit } from "./figures";
import { type AtlasAt, locate } from "./locate";
import { Catalog } from "./names/catalog";
import { Namer } from "./names/namer";
import { CONTRACTS_METHOD, type ProjectContract } from "./names/project";
import type { UserNames } from "./names/user-names";
import { optional } from "./optional";
import { readMetacallContext } from "./report/metacall-context";
import { reportOf } from "./report/report";
import { readTransaction, type Transaction } from "./transaction";
import type { Explanation, MetacallReport } from "./types";

// `explainOutcome`, `explainRejection` and `explainFailure` need no transaction. The `read` functions give them figures.
export { decodeMetacall } from "./bundles";
export { brief, exact, nativeUnit, short } from "./figures";
export { locate, type LocatedMetacall } from "./locate";
export { readUnit } from "./names/tokens";
export { optional } from "./optional";
export { explainFailure } from "./reasons/failures";
export { nameModuleGuard } from "./reasons/module-guards";
export { explainOutcome } from "./reasons/outcomes";
export { readBundleFacts, readSolverFacts } from "./reasons/read-facts";
export { explainRejection } from "./reasons/rejections";
export { explainSimulation } from "./simulation";
export type { Explanation, Reason, Unit } from "./types";

export { type CONTRACTS_METHOD, listContracts, type ProjectContract } from "./names/project";
export { readNameFlags } from "./names/name-flags";
export { type ExplainOptions, readUserNames } from "./names/user-names";
export { Markup, markup } from "./render/markup";
export { renderPage } from "./render/page";
export { definitionList, noteBox, pageShell, type Row } from "./render/shell";
export { STYLE } from "./render/style";
export { renderTree, wantsColour } from "./render/tree";
export { toHash, toTransaction } from "./transaction";

/** What helps to explain a transaction. */
export interface TransactionOptions {
  /** Labels and ABIs, from `readUserNames`. */
  names?: UserNames;
  /** Default: those that the provider lists. */
  contracts?: readonly ProjectContract[];
  /** The only Atlas to look for. Default: any that the transaction calls. */
  atlas?: CoreContext;
  /** The result, if this process sent the metacall. */
  result?: MetacallOutcome;
}

const MAX_METACALLS = 32;
const MAX_CANDIDATES = 16;

/** Explains every metacall in a mined transaction. It sends nothing, and leaves the chain as it is. */
export async function explainTransaction(
  rpc: Rpc,
  hash: string,
  options: TransactionOptions = {},
): Promise<Explanation> {
  const transaction = await readTransaction(rpc, hash);
  if (!transaction) throw notFound(hash, options.result !== undefined);
  const { receipt, l1Fee, trace, traceProblem } = transaction;
  const found = await locate(transaction, atlasFinder(rpc, options.atlas));
  const listed = options.contracts ?? (await rpc.request(CONTRACTS_METHOD).catch(() => undefined));
  const catalog = new Catalog(Array.isArray(listed) ? (listed as ProjectContract[]) : [], options.names?.abi);
  const namer = new Namer(rpc, catalog, nativeUnit(found[0]?.context.domain.chainId ?? 0n), options.names?.labels);
  if (found.length === 0) throw await notAMetacall(transaction, namer);

  const metacalls: MetacallReport[] = [];
  const fee = receipt.gasUsed * receipt.gasPrice + (l1Fee ?? 0n);
  for (const metacall of found.slice(0, MAX_METACALLS)) {
    const bundlerFee = found.length === 1 && sameAddress(metacall.sent.bundler, receipt.from) ? fee : 0n;
    metacalls.push(await reportOf(await readMetacallContext(metacall, receipt, namer, options.result), bundlerFee));
  }
  const pruned = (await optional(getBalance(rpc, receipt.from, receipt.blockNumber - 1))) === undefined;
  const notes = [
    traceProblem && `${traceProblem} Inner reverts, the gas of each step and native transfers are missing.`,
    pruned && "The node has no state for this block, so bonds and balances are missing. An archive node has them.",
    found.length > MAX_METACALLS && `${found.length - MAX_METACALLS} further metacalls are left out.`,
  ].filter((note) => typeof note === "string");
  const { blockNumber: block, from: sender, gasUsed, gasPrice } = receipt;
  const traced = trace !== undefined;
  return { format: 1, hash, block, sender, gasUsed, gasPrice, ...(l1Fee ? { l1Fee } : {}), traced, metacalls, notes };
}

function atlasFinder(rpc: Rpc, only?: CoreContext): AtlasAt {
  if (only) return (address) => Promise.resolve(sameAddress(address, only.addresses.atlas) ? only : undefined);
  const asked = new Map<string, Promise<CoreContext | undefined>>();
  const unlessAtlas = (error: unknown): undefined => {
    if (isAtlasError(error) && error.code === "NOT_ATLAS") return undefined;
    throw error;
  };
  return (candidate) => {
    const address = checksummed(candidate);
    if (!asked.has(address) && asked.size < MAX_CANDIDATES)
      asked.set(
        address,
        findDeployment(rpc, address).then((deployment) => ({ ...deployment, rpc }), unlessAtlas),
      );
    return asked.get(address) ?? Promise.resolve(undefined);
  };
}

function notFound(hash: string, sentHere: boolean): AtlasError {
  if (sentHere) {
    return new AtlasError(
      "TRANSACTION_LOST",
      `The metacall ${hash} is gone from the chain: the network was reset, or reverted to a snapshot from before it.`,
      "Call explain() before the next loadFixture or evm_revert.",
    );
  }
  // The hash is not repeated: a private key that was pasted by mistake has the same shape.
  return new AtlasError(
    "UNKNOWN_TRANSACTION",
    "The node has no transaction with this hash.",
    "Check the hash and --network. Hardhat's in-process network starts empty, and a pruned node forgets old transactions.",
  );
}

async function notAMetacall({ request, trace, traceProblem }: Transaction, namer: Namer): Promise<AtlasError> {
  const { to, data, hash } = request;
  let action = "deploys a contract";
  if (to)
    action = data === "0x" ? `is a payment to ${to}` : `calls ${await namer.call({ type: "CALL", to, input: data })}`;
  const revert = trace?.error ? await namer.revert(trace) : undefined;
  return new AtlasError(
    "NOT_A_METACALL",
    `No metacall was found in ${hash}. It ${action}${revert ? `, and failed: ${revert.text} in ${revert.path.at(-1)}` : ""}.`,
    traceProblem && data !== "0x"
      ? `${traceProblem} If a contract sent a metacall that left no event, use a node that can trace.`
      : "Give the hash of the bundler's transaction. With --atlas, check that address too.",
  );
}

export { lendingErrorName } from "./names/lending";
