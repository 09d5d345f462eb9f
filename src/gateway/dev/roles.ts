import { type Signer, ZeroAddress } from "ethers";
import { AtlasError } from "../../base/errors";
import { hasFlag } from "../../protocol/flags";
import { type Bundle, sameAddress, type UserOperation } from "../../protocol/operations";
import { buildSolverOperation } from "../../sdk/actions/build-solver-operation";
import { signAs } from "../../sdk/actions/sign";
import { type Simulation, simulateMetacall, simulateUserOperation } from "../../sdk/actions/simulate";
import { simulationReason } from "../../auctioneer/reasons";
import { draftBundle } from "../../auctioneer/select-bids";
import type { GatewayChain, Lot } from "../../auctioneer/types";

const MAX_CANDIDATES = 20;
/** The place of `atlas.accounts.bundler` among the network's accounts. */
const USUAL_BUNDLER = 2;

/** The accounts that a caller may name. */
export interface NamedRoles {
  auctioneer?: string;
  bundler?: string;
}

/** Finds an auctioneer and a bundler with whom a user operation gets as far as the solvers, or says why there are none. */
export async function castRoles(chain: GatewayChain, userOp: UserOperation, named: NamedRoles): Promise<Lot> {
  const { context, accounts } = chain;
  // A simulation is priced at the fee cap, so it cannot tell.
  const baseFee = (await context.provider.getBlock("latest"))?.baseFeePerGas ?? 0n;
  if (userOp.maxFeePerGas < baseFee) {
    throw refused(
      `userOp.maxFeePerGas is ${userOp.maxFeePerGas} wei, below the base fee of ${baseFee}.`,
      "Have the user sign the operation with a higher fee cap.",
    );
  }
  const auctioneer = await findAuctioneer(chain, userOp, named.auctioneer);
  const bundlers = named.bundler
    ? [held(chain, named.bundler, "The bundler")]
    : [...new Set([accounts.at(USUAL_BUNDLER) ?? accounts[0], ...accounts.slice(0, MAX_CANDIDATES)])];

  let first: Trial | undefined;
  for (const bundler of bundlers) {
    // Atlas lets any bundler name itself auctioneer.
    const lot = { context, userOp, auctioneer: auctioneer ?? bundler, bundler };
    const trial = await rehearse(lot);
    const { success, result, rejection } = trial.simulation;
    if (success || result === "SolverSimFail") return lot;
    first ??= trial;
    if (rejection && rejection !== "DAppNotEnabled") break;
  }

  const { bundle, simulation } = first!;
  if (!simulation.rejection && (await simulateUserOperation(context, userOp)).success) {
    const { bundler } = bundle.dAppOp;
    throw refused(
      `The module refuses ${named.bundler ? bundler : "every account of the node"} as its bundler.`,
      `Have its governance allow one. In the oev preset, that is setBundler(${bundler}, true).`,
    );
  }
  const { code, cause, remedy } = await simulationReason(context, bundle, simulation);
  throw refused(`The user operation fails with ${code}. ${cause}`, remedy);
}

interface Trial {
  bundle: Bundle;
  simulation: Simulation;
}

// Only a simulation with a solver has a bundler, and only a signed one checks the auctioneer. The unsigned bid fails.
async function rehearse(lot: Lot): Promise<Trial> {
  const { context, userOp } = lot;
  const nobody = { from: ZeroAddress, solver: ZeroAddress };
  const bid = await buildSolverOperation(context, { userOp, ...nobody, bidAmount: 0 });
  const draft = await draftBundle(lot, [bid]);
  const bundle = { ...draft, dAppOp: await signAs(context, "DAppOperation", draft.dAppOp, lot.auctioneer) };
  return { bundle, simulation: await simulateMetacall(context, bundle) };
}

async function findAuctioneer(chain: GatewayChain, userOp: UserOperation, named?: string): Promise<Signer | undefined> {
  const { callConfig, sessionKey, control } = userOp;
  if (hasFlag(callConfig, "trustedOpHash")) {
    if (named && named !== sessionKey) {
      throw refused(
        `Under trustedOpHash the auctioneer is userOp.sessionKey, ${sessionKey}.`,
        "Leave auctioneer out, or have the user sign an operation with it as sessionKey.",
      );
    }
    return held(chain, sessionKey, "Under trustedOpHash the auctioneer is userOp.sessionKey, and");
  }
  if (named) return held(chain, named, "The auctioneer");
  const picked = hasFlag(callConfig, "userAuctioneer") && accountAt(chain, sessionKey);
  if (picked) return picked;
  const signatories = await chain.context.contracts.verification.dAppSignatories(control);
  return signatories.map((signatory) => accountAt(chain, signatory)).find(Boolean);
}

function accountAt({ accounts }: GatewayChain, wanted: string): Signer | undefined {
  return accounts.find(({ address }) => sameAddress(address, wanted));
}

function held(chain: GatewayChain, address: string, role: string): Signer {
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
