import { type AuctionParams, draftBundle, priceOfAuction, simulationReason } from "../../auctioneer";
import { AtlasError } from "../../base/errors";
import type { Account } from "../../chain/ports";
import { getBlock } from "../../chain/reads";
import { buildSolverOperation } from "../../core/actions/build-solver-operation";
import { signDAppOperation, type SigningAccount } from "../../core/actions/sign";
import { readSignatories } from "../../core/actions/signatories";
import { simulateMetacall, simulateUserOperation, type Simulation } from "../../core/actions/simulate";
import type { CoreContext } from "../../core/context";
import { hasFlag } from "../../protocol/flags";
import { type Bundle, sameAddress, type UserOperation, ZERO_ADDRESS } from "../../protocol/operations";
import { addSignatoryOnFork, FORK_AUCTIONEER, impersonate, isFork } from "./fork";

const MAX_CANDIDATES = 20;
/** The place of `atlas.accounts.bundler` among the network's accounts. */
const USUAL_BUNDLER = 2;

/** An account that can sign operations and send them. */
export type GatewayAccount = Account & SigningAccount;

/** The chain that a gateway settles on. */
export interface GatewayChain {
  context: CoreContext;
  /** Those that may sign and bundle for `gateway_openAuction`. */
  accounts: readonly GatewayAccount[];
}

/** The accounts that a caller may name. */
export interface NamedRoles {
  auctioneer?: string;
  bundler?: string;
  /** A caller that will send the metacall itself, and so signs nothing here. */
  sender?: Account;
}

/** A simulation with one choice of auctioneer and bundler. */
interface RoleTrial {
  params: AuctionParams;
  bundle: Bundle;
  simulation: Simulation;
}

/** Finds an auctioneer and a bundler with whom a user operation gets as far as the solvers, or says why there are none. */
export async function resolveRoles(
  chain: GatewayChain,
  userOp: UserOperation,
  named: NamedRoles,
): Promise<AuctionParams> {
  const { context } = chain;
  // A simulation is priced at the fee cap, so it misses a cap that is below the base fee.
  const baseFee = (await getBlock(context.rpc))?.baseFee ?? 0n;
  if (userOp.maxFeePerGas < baseFee) {
    throw refused(
      `userOp.maxFeePerGas is ${userOp.maxFeePerGas} wei, below the base fee of ${baseFee}.`,
      "Have the user sign the operation with a higher fee cap.",
    );
  }
  const auctioneer = await findAuctioneer(chain, userOp, named.auctioneer);
  // A development node's ether is free, so the bundler puts up the value with no warning.
  const send = { value: userOp.value };

  let first: RoleTrial | undefined;
  const bundlers = named.sender ? [named.sender] : bundlersToTry(chain, userOp.control, named.bundler);
  for await (const bundler of bundlers) {
    // Before 1.6.4, Atlas lets any bundler name itself auctioneer.
    const params = {
      context,
      userOp,
      auctioneer: auctioneer ?? (named.sender ? chain.accounts[0] : bundler),
      bundler,
      send,
    };
    const trial = await simulateRoles(params);
    const { success, result, rejection } = trial.simulation;
    if (success || result === "SolverSimFail") return params;
    first ??= trial;
    const bundlerMatters = !rejection || (rejection === "DAppNotEnabled" && context.release !== "1.6.4");
    if (!bundlerMatters) break;
  }

  const { params, bundle, simulation } = first!;
  if (!simulation.rejection && (await simulateUserOperation(context, userOp)).success) {
    const { bundler } = bundle.dAppOp;
    throw refused(
      `The module refuses ${(named.bundler ?? named.sender) ? bundler : "every account of the node"} as its bundler.`,
      `Have its governance allow one. In the oev preset, that is setBundler(${bundler}, true). On a fork, you can name any allowed account as bundler.`,
    );
  }
  const { code, cause, remedy } = await simulationReason(params, bundle, simulation);
  throw refused(`The user operation fails with ${code}. ${cause}`, remedy);
}

/** The named bundler, or else the node's accounts and then, on a fork, the module's own signatories. */
async function* bundlersToTry(chain: GatewayChain, module: string, named?: string): AsyncGenerator<Account> {
  const { context, accounts } = chain;
  if (named) {
    const isForeign = !accountAt(chain, named) && (await isFork(context));
    yield isForeign ? impersonate(context, named) : held(chain, named, "The bundler");
    return;
  }
  const usual = accounts.at(USUAL_BUNDLER) ?? accounts[0];
  yield* new Set([usual, ...accounts.slice(0, MAX_CANDIDATES)]);
  if (!(await isFork(context))) return;
  const signatories = await readSignatories(context, module);
  for (const signatory of signatories.slice(0, MAX_CANDIDATES)) yield impersonate(context, signatory);
}

// Only a simulation with a solver has a bundler, and only a signed one checks the auctioneer. The unsigned bid fails.
async function simulateRoles(params: AuctionParams): Promise<RoleTrial> {
  const { context, userOp, auctioneer } = params;
  const bid = await buildSolverOperation(context, { userOp, from: ZERO_ADDRESS, solver: ZERO_ADDRESS, bidAmount: 0 });
  const draft = await draftBundle(params, [bid]);
  const bundle = { ...draft, dAppOp: await signDAppOperation(context, draft.dAppOp, auctioneer) };
  return {
    params,
    bundle,
    simulation: await simulateMetacall(context, bundle, { gasPrice: await priceOfAuction(params) }),
  };
}

async function findAuctioneer(
  chain: GatewayChain,
  userOp: UserOperation,
  named?: string,
): Promise<SigningAccount | undefined> {
  const { callConfig, sessionKey, control } = userOp;
  const needsSignatory = chain.context.release === "1.6.4" && !hasFlag(callConfig, "unknownAuctioneer");
  if (hasFlag(callConfig, "trustedOpHash")) {
    if (named && named !== sessionKey) {
      throw refused(
        `Under trustedOpHash the auctioneer is userOp.sessionKey, ${sessionKey}.`,
        "Leave auctioneer out, or have the user sign an operation with it as sessionKey.",
      );
    }
    const account = held(chain, sessionKey, "Under trustedOpHash the auctioneer is userOp.sessionKey, and");
    if (needsSignatory && !hasFlag(callConfig, "userAuctioneer")) {
      await addSignatoryOnFork(chain.context, control, sessionKey);
    }
    return account;
  }
  if (named) return held(chain, named, "The auctioneer");
  const picked = hasFlag(callConfig, "userAuctioneer") && accountAt(chain, sessionKey);
  if (picked) return picked;
  return needsSignatory ? findSignatory(chain, control) : heldSignatory(chain, control);
}

/** A signatory of a module that is an account of the node or, on a fork, one that the gateway adds. */
export async function findSignatory(chain: GatewayChain, module: string): Promise<SigningAccount | undefined> {
  const own = await heldSignatory(chain, module);
  if (own) return own;
  return (await addSignatoryOnFork(chain.context, module, FORK_AUCTIONEER.address)) ? FORK_AUCTIONEER : undefined;
}

async function heldSignatory(chain: GatewayChain, module: string): Promise<SigningAccount | undefined> {
  const signatories = await readSignatories(chain.context, module);
  return signatories.map((signatory) => accountAt(chain, signatory)).find(Boolean);
}

function accountAt({ accounts }: GatewayChain, wanted: string): GatewayAccount | undefined {
  return accounts.find(({ address }) => sameAddress(address, wanted));
}

function held(chain: GatewayChain, address: string, role: string): GatewayAccount {
  const account = accountAt(chain, address);
  if (account) return account;
  throw new AtlasError(
    "NO_ACCOUNT",
    `${role} ${address} is not an account of the node, so the gateway cannot sign for it.`,
    `Use one that eth_accounts lists, such as ${chain.accounts[0].address}, or add its key to the Hardhat config.`,
  );
}

/** The error for a user operation that cannot be auctioned as it is. */
export function refused(summary: string, remedy: string): AtlasError {
  return new AtlasError("AUCTION_REFUSED", summary, remedy);
}
