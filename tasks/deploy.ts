import { defineTask, JSON_FLAG } from "./task";

/** `atlas:deploy Name`: brings up the runtime on a development network, then deploys and enables a module. */
export const deploy = defineTask({
  name: "atlas:deploy",
  description: "Deploys and enables an Atlas module on a development network",
  parameters: {
    name: { kind: "positional", description: "The contract's name, or path/File.sol:Name" },
    json: JSON_FLAG,
  },

  async run({ name }, host) {
    const { deployModule, findArtifact, openDevelopmentChain } = await import("../src/deploy");
    const network = await host.connect();
    const { chainId, deployer } = await openDevelopmentChain(network);
    await host.compile();
    const deployment = await deployModule(deployer, await findArtifact(host.artifacts, name));
    return { ...deployment, network: { name: network.name, chainId, inProcess: network.inProcess } };
  },

  describe({ contract, address, governance, flags, atlas, network }) {
    const rows = Object.entries({ address, governance, flags: flags.join(", ") || "none", ...atlas });
    const lasting = "This chain ended with the command. To keep one, run npx hardhat node and add --network localhost.";
    return [
      `Deployed and enabled ${contract} on ${network.name} (chain ${network.chainId}), with a new Atlas runtime.`,
      "",
      ...rows.map(([label, value]) => `  ${label.padEnd(14)}${value}`),
      ...(network.inProcess ? ["", lasting] : []),
    ];
  },
});
