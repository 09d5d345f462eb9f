import type * as Operations from "../src/operate";
import type { Chain } from "../src/deploy/network/chain";
import { approveSpending, ATLAS_OPTION, chosenChain, YES_FLAG } from "./chain-parameters";
import type { Host } from "./host";
import { tokens } from "./printing";
import { JSON_FLAG } from "./task";

/** The options that `atlas:governance` and `atlas:bond` share. */
export const SENDING_PARAMETERS = {
  calldata: { kind: "flag", description: "Print the transaction for a multisig instead of sending it" },
  atlas: ATLAS_OPTION,
  yes: YES_FLAG,
  json: JSON_FLAG,
} as const;

/** What the result of every operation has. */
export interface Operated {
  network: { name: string; chainId: number; kind: Chain["kind"] };
  warnings: string[];
}

/** Runs an operation on the chain that `--network` names. */
export async function operate<Result>(
  host: Host,
  { atlas, yes = false }: { atlas?: string; yes?: boolean },
  operation: (lib: typeof Operations, site: Operations.Site) => Promise<Result>,
): Promise<Result & Operated> {
  const lib = await import("../src/operate");
  const chain = await chosenChain(host);
  const site = new lib.Site({
    root: host.layout.root,
    chain,
    given: atlas,
    configured: host.config.deployments[chain.id],
    dialogue: {
      report: (line) => host.report(line),
      approve: (action, cost) =>
        approveSpending(yes, `On ${chain.name} (chain ${chain.id}): ${action}, for about ${tokens(cost)}.`),
    },
  });
  const result = await site.run(() => operation(lib, site));
  return { ...result, network: { name: chain.name, chainId: chain.id, kind: chain.kind }, warnings: site.warnings };
}

/** A network, as it ends a sentence. */
export function where({ name, chainId, kind }: Operated["network"]): string {
  return `${kind === "fork" ? "a fork of" : `${name},`} chain ${chainId}`;
}
