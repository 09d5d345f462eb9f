import path from "node:path";
import { formatAmount } from "../src/base/amounts";
import type * as Operations from "../src/operate";
import { approveSpending, ATLAS_OPTION, chosenChain, YES_FLAG } from "./chain-parameters";
import type { Host } from "./host";
import { type NetworkSummary, summarizeNetwork } from "./printing";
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
  network: NetworkSummary;
  warnings: string[];
}

/** Runs an operation on the chain that `--network` names. */
export async function operate<Result>(
  host: Host,
  { atlas, yes = false }: { atlas?: string; yes?: boolean },
  operation: (lib: typeof Operations, context: Operations.OperationContext) => Promise<Result>,
): Promise<Result & Operated> {
  const lib = await import("../src/operate");
  const chain = await chosenChain(host);
  const context = new lib.OperationContext({
    root: host.layout.root,
    ignitionFolder: ignitionFolderOf(host),
    chain,
    given: atlas,
    configured: host.config.deployments[chain.id],
    reporter: {
      report: (line) => host.report(line),
      approve: (action, cost) =>
        approveSpending(
          yes,
          `On ${chain.name} (chain ${chain.id}): ${action}, for about ${formatAmount(cost, chain.symbol)}.`,
        ),
    },
  });
  const result = await context.run(() => operation(lib, context));
  return { ...result, network: summarizeNetwork(chain), warnings: context.warnings };
}

/** Ignition's folder. A project may keep its deployments there without loading the plugin. */
export function ignitionFolderOf({ ignitionFolder, layout }: Host): string {
  return ignitionFolder ?? path.join(layout.root, "ignition");
}
