import { Contract, formatEther, type Provider } from "ethers";
import type { AtlasClient } from "../sdk";
import { probeSolver } from "../sdk/solver-guards";
import { type PreparedCall, prepareCall } from "./calls";
import type { Deployable } from "./deployable";
import type { Entry, Place } from "./record/schema";
import type { Sender } from "./send/sender";
import { ask } from "./untrusted";

/** A solver, as the chain reports it. */
export interface SolverState {
  kind: "solver";
  /** The account that signs its operations and holds the bond. */
  owner: string;
  /** The owner again, so that a script can read one field of either kind. */
  governance: string;
  bonded: bigint;
  /** What other accounts have yet to send. */
  calls: PreparedCall[];
}

/** Brings the bond of a solver's owner up to `target` wei, and reads it back. */
export async function setUpSolver(
  sender: Sender,
  client: AtlasClient,
  place: Place,
  owner: string,
  target = 0n,
): Promise<SolverState> {
  const calls: PreparedCall[] = [];
  const step = `bond ${target}`;
  const { bonded, free } = await client.getBond(owner);
  if (bonded < target && sender.hasTaken(place, step)) {
    sender.dialogue.report(
      `Warning: the bond has fallen to ${formatEther(bonded)} since an earlier run, and --bond does not repeat itself. ` +
        `To top it up, run npx hardhat atlas:bond bond ${formatEther(target - bonded)} on this network.`,
    );
  } else if (bonded < target) {
    const amount = target - bonded;
    const value = amount > free ? amount - free : 0n;
    const request = await client.contracts.atlas.depositAndBond.populateTransaction(amount, { value });
    const action = `Bonding ${formatEther(amount)}`;
    if (owner === sender.signer.address) await sender.call(place, step, { action, request });
    else calls.push(prepareCall(action, owner, request));
  }
  return { kind: "solver", owner, governance: owner, bonded: (await client.getBond(owner)).bonded, calls };
}

/** The signer that a solver admits. Failing that, its `owner()`, then an argument of that name, then the deployer. */
export async function ownerOf(
  provider: Provider,
  entry: Entry,
  parameters: Deployable["parameters"] = [],
): Promise<string> {
  const { owner } = await probeSolver(provider, entry.address);
  const index = parameters.findIndex(({ name, type }) => type === "address" && /^_*(initial)?_?owner_*$/i.test(name));
  const argument = index < 0 ? undefined : (entry.arguments[index] as string);
  return owner ?? (await declaredOwner(provider, entry.address)) ?? argument ?? entry.transactions[0].from;
}

/** What a contract's `owner()` returns, if it has one. */
export function declaredOwner(provider: Provider, address: string): Promise<string | undefined> {
  return ask(new Contract(address, ["function owner() view returns (address)"], provider).owner() as Promise<string>);
}
