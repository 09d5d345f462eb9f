// A test for Hardhat 3, where the client and the network helpers belong to a connection, as one for Hardhat 2.
import { organizeImports } from "./syntax/imports";
import { pattern } from "./syntax/pattern";
import { rewrite, type Rule } from "./syntax/tree";

const NETWORK_HELPERS = {
  ethers: "@nomicfoundation/hardhat-toolbox/network-helpers",
  // A peer of the viem toolbox, which a project with only the viem plugin can have too.
  viem: "@nomicfoundation/hardhat-network-helpers",
};

/** Converts a test that uses this client library. */
export function toHardhat2(source: string, client: keyof typeof NETWORK_HELPERS): string {
  const helpers = new Set<string>();
  const helperName = pattern("networkHelpers.$name", "$name");
  const importedHelper: Rule = (node, print) => {
    const name = helperName(node, print);
    if (name !== undefined) helpers.add(name);
    return name;
  };
  const converted = rewrite(source, [
    pattern("const $connection = await network.create();", `import { ${client} } from "hardhat";`),
    importedHelper,
    pattern("$a.changeEtherBalance(ethers, ...$rest)", "$a.changeEtherBalance(...$rest)"),
    pattern("$a.changeTokenBalance(ethers, ...$rest)", "$a.changeTokenBalance(...$rest)"),
  ]);
  return organizeImports(`import { ${[...helpers].join()} } from "${NETWORK_HELPERS[client]}";\n${converted}`);
}
