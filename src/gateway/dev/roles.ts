import { type Signer, ZeroAddress } from "ethers";
import { AtlasError } from "../../base/errors";
import { hasFlag } from "../../protocol/flags";
import { type Bundle, sameAddress, type UserOperation } from "../../protocol/operations";
import type { Simulation } from "../../sdk";
import { type AuctionParams, draftBundle, priceOfAuction, simulationReason } from "../../auctioneer";
import type { GatewayChain } from "../../auctioneer/types";
import { addSignatoryOnFork, forkAuctioneer } from "./fork-signatory";

const MAX_CANDIDATES = 20;
/** The place of `atlas.accounts.bundler` among the network's accounts. */
const USUAL_BUNDLER = 2;

/** The accounts that a caller may name. */
export interface NamedRoles {
  auctioneer?: string;
  bundler?: string;
}

/** Finds an auctioneer and a bundler with whom a user operation gets as far as the solvers, or says why there are none. */
export async function resolveRoles(
  chain: GatewayChain,
  userOp: UserOperation,
  named: NamedRoles,
): Promise<AuctionParams> {
  const { context: client, accounts } = chain;
  // A simulation is priced at the fee cap, so it misses a cap that is below the base fee.
  const baseFee = (await client.provider.getBlock("latest"))?.baseFeePerGas ?? 0n;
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
    // Before 1.6.4, Atlas lets any bundler name itself auctioneer.
    // Its ether is a development node's, so it puts up the value without a warning.
    const params = { client, userOp, auctioneer: auctioneer ?? bundler, bundler, send: { value: userOp.value } };
    const trial = await simulateRoles(params);
    const { success, result, rejection } = trial.simulation;
    if (success || result === "SolverSimFail") return params;
    first ??= trial;
    const bundlerMatters = rejection === "DAppNotEnabled" && client.release !== "1.6.4";
    if (rejection && !bundlerMatters) break;
  }

  const { bundle, simulation } = first!;
  if (!simulation.rejection && (await client.simulateUserOperation(userOp)).success) {
    const { bundler } = bundle.dAppOp;
    throw refused(
      `The module refuses ${named.bundler ? bundler : "every account of the node"} as its bundler.`,
      `Have its governance allow one. In the oev preset, that is setBundler(${bundler}, true).`,
    );
  }
  const { code, cause, remedy } = await simulationReason(client, bundle, simulation);
  throw refused(`The user operation fails with ${code}. ${cause}`, remedy);
}

interface Trial {
  bundle: Bundle;
  simulation: Simulation;
}

// Only a simulation with a solver has a bundler, and only a signed one checks the auctioneer. The unsigned bid fails.
async function simulateRoles(params: AuctionParams): Promise<Trial> {
  const { client, userOp, auctioneer } = params;
  const bid = await client.buildSolverOperation({ userOp, from: ZeroAddress, solver: ZeroAddress, bidAmount: 0 });
  const draft = await draftBundle(params, [bid]);
  const bundle = { ...draft, dAppOp: await client.signDAppOperation(draft.dAppOp, auctioneer) };
  return { bundle, simulation: await client.simulateMetacall(bundle, { gasPrice: await priceOfAuction(params) }) };
}

async function findAuctioneer(chain: GatewayChain, userOp: UserOperation, named?: string): Promise<Signer | undefined> {
  const { callConfig, sessionKey, control } = userOp;
  const client = chain.context;
  const needsSignatory = client.release === "1.6.4" && !hasFlag(callConfig, "unknownAuctioneer");
  if (hasFlag(callConfig, "trustedOpHash")) {
    if (named && named !== sessionKey) {
      throw refused(
        `Under trustedOpHash the auctioneer is userOp.sessionKey, ${sessionKey}.`,
        "Leave auctioneer out, or have the user sign an operation with it as sessionKey.",
      );
    }
    const account = held(chain, sessionKey, "Under trustedOpHash the auctioneer is userOp.sessionKey, and");
    if (needsSignatory && !hasFlag(callConfig, "userAuctioneer")) await addSignatoryOnFork(client, control, sessionKey);
    return account;
  }
  if (named) return held(chain, named, "The auctioneer");
  const picked = hasFlag(callConfig, "userAuctioneer") && accountAt(chain, sessionKey);
  if (picked) return picked;
  return needsSignatory ? findSignatory(chain, control) : heldSignatory(chain, control);
}

/** A signatory of a module that is an account of the node or, on a fork, one that the gateway adds. */
export async function findSignatory(chain: GatewayChain, module: string): Promise<Signer | undefined> {
  return (await heldSignatory(chain, module)) ?? forkAuctioneer(chain.context, module);
}

async function heldSignatory(chain: GatewayChain, module: string): Promise<Signer | undefined> {
  const signatories = await chain.context.contracts.verification.dAppSignatories(module);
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
