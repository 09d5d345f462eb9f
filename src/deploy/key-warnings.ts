import type { Deployable } from "./deployable";
import type { NetworkChain } from "./network/chain";
import type { SetupOptions } from "./options";

/** The code of an account that has delegated under EIP-7702. Its key still signs for it. */
const DELEGATION = "0xef0100";

const REMINDERS = new Map([
  ["setDailyLimit", "No token can leave it, not even as a bid, until its owner calls setDailyLimit(token, amount)."],
  [
    "setTrustedModule",
    "A bidding key can take a bid only from a module that the owner names with setTrustedModule(module, true).",
  ],
]);

/** Warns of a module that one key would govern. `governance` is the account that holds it in the end. */
export async function governanceWarnings(
  { provider }: NetworkChain,
  id: string,
  governance: string,
): Promise<string[]> {
  const code = await provider.getCode(governance);
  if (code !== "0x" && !code.startsWith(DELEGATION)) return [];
  return [
    `The governance of ${id} will be ${governance}, a plain key: whoever has it controls the module. ` +
      "To hand the module to a multisig, pass --governance ADDRESS.",
  ];
}

/** Warns of a solver with bidding keys whose bot would hold a key that can do more than bid. */
export function bidderWarnings({ id, bidders }: SetupOptions, deployer: string, owner = deployer): string[] {
  if (bidders.includes(owner)) {
    return [
      `${owner} is both a bidding key and the owner of ${id}, so whoever takes it from the bot takes the contract.`,
    ];
  }
  if (bidders.length > 0) return [];
  const risk =
    owner === deployer
      ? `It also owns ${id}, so whoever takes it from the bot takes the contract and its funds.`
      : "A bot's key is online, so this one should hold little.";
  return [
    `With no --bidder, the deployer ${deployer} bids. ${risk} Give the bot a key of its own with --bidder ADDRESS.`,
  ];
}

/** What the owner of a new solver has yet to allow, for each of the kit's limits that starts closed. */
export function ownerReminders({ artifact }: Deployable): string[] {
  return artifact.abi.flatMap(({ name = "" }) => REMINDERS.get(name) ?? []);
}
