import { formatAmount } from "../src/base/amounts";
import type { Reporter } from "../src/deploy";
import { approveSpending, ATLAS_OPTION, chosenChain, FORK_OPTIONS, YES_FLAG } from "./chain-parameters";
import { checkBeforeDeploying } from "./check";
import { describeDeployment } from "./describe-deployment";
import { summarizeNetwork } from "./printing";
import { defineTask, JSON_FLAG } from "./task";

/** `atlas:deploy Name`: deploys a module and enables it, or a solver and bonds it. */
export const deploy = defineTask({
  name: "atlas:deploy",
  description: "Deploys an Atlas module or solver, sets it up and records it",
  parameters: {
    name: { kind: "positional", description: "The contract's name, or path/File.sol:Name" },
    constructorArgs: {
      kind: "rest",
      description: "Its constructor's arguments, other than Atlas and WETH. A last governance or owner may be left out",
    },
    args: { kind: "option", description: "The same arguments as JSON, or the path of a JSON or JS file" },
    id: { kind: "option", description: "The name to record it under, for a second copy" },
    signatory: { kind: "option", description: "For a module: auctioneers to add, with commas between them" },
    governance: { kind: "option", description: "For a module: the account to offer its governance to" },
    bidder: { kind: "option", description: "For a solver: the keys that sign its bids, with commas between them" },
    bond: { kind: "option", description: "For a solver: the bond that each key that bids should have, such as 0.1" },
    atlas: ATLAS_OPTION,
    weth: { kind: "option", description: "The address of the wrapped native token" },
    deployRuntime: { kind: "flag", description: "On a public chain with no Atlas, deploy the unaudited runtime" },
    redeploy: { kind: "flag", description: "Deploy again, and keep the old address in the record" },
    skipCheck: { kind: "flag", description: "Deploy without running atlas:check first" },
    ...FORK_OPTIONS,
    yes: YES_FLAG,
    json: JSON_FLAG,
  },

  async run(args, host) {
    const lib = await import("../src/deploy");
    const given = await lib.readArguments(args.constructorArgs, args.args);
    const chain = await chosenChain(host, args);
    const deployer = await lib.accountOf(chain);
    await host.compile("release");
    const contract = lib.toDeployable(await lib.findArtifact(host.artifacts, args.name));
    if (!args.skipCheck) await checkBeforeDeploying(host, contract.artifact);
    const request = {
      ...lib.readSetupOptions(contract, args),
      atlas: args.atlas,
      weth: args.weth,
      runtime: lib.chooseRuntime(host.config),
      deployRuntime: args.deployRuntime,
      redeploy: args.redeploy,
      contract,
      call: lib.planArguments(contract, given, chain.kind === "development"),
      configured: host.config.deployments[chain.id],
    };

    const where = `${chain.name} (chain ${chain.id}) from ${deployer}`;
    const bond =
      request.bond === undefined
        ? ""
        : `, and bonds up to ${formatAmount(request.bond, chain.symbol)}${contract.hasBidders ? " for each key that bids" : ""}`;
    const reporter: Reporter = {
      report: (line) => host.report(line),
      approve: (action, cost) =>
        approveSpending(
          args.yes,
          `This sets up ${request.id} on ${where}${bond}. First step: ${action}, for about ${formatAmount(cost, chain.symbol)}.`,
        ),
    };
    return lib.withRecord(host.layout.root, chain, reporter.report, async (open) => {
      const sender = new lib.DeploymentSender(chain, deployer, open, reporter);
      const deployed = await lib.deployContract(sender, request);
      const entry = open.record.contracts[request.id];
      return {
        ...deployed,
        network: summarizeNetwork(chain),
        warnings: sender.warnings,
        record: open.file,
        transactions: sender.sent,
        gasUsed: sender.sent.reduce((sum, { gasUsed }) => sum + gasUsed, 0n),
        cost: sender.sent.reduce((sum, { cost }) => sum + cost, 0n),
        verify:
          open.file && chain.kind !== "fork"
            ? lib.verifyCommand(chain.name, open.file, request.id, entry, host.verify)
            : undefined,
      };
    });
  },

  describe: describeDeployment,
});
