// Whatever is in these snapshots stays for good. They may grow; a line that goes or changes breaks a user's program.
import { Interface } from "ethers";
import { artifacts, config } from "hardhat";
import manifest from "../../package.json";
import { listPresets } from "../../src/scaffold/presets";
import { TASKS } from "../../tasks";
import { expectSnapshot } from "../support/snapshot";
import { exportsOf } from "./declarations";

/** What users inherit, import or deploy. The runtime is held to the deployed Atlas's ABI in test/conformance. */
const PUBLIC_CONTRACTS =
  /^contracts\/(common|dapp|interfaces\/(?!IUniswap)|kit|objective\/I?Objective|solver|testing\/(Mock|Nonstandard|Test))/;

describe("the public surface", () => {
  it("has these entry points and exports", () => {
    const entries = Object.entries(manifest.exports).flatMap(([entry, target]) =>
      typeof target === "string" || entry === "." ? [] : [[`hardhat-atlas${entry.slice(1)}`, target.require.types]],
    );
    expectSnapshot("exports", { paths: Object.keys(manifest.exports), ...exportsOf(Object.fromEntries(entries)) });
  });

  it("has these tasks, flags, presets and config keys", () => {
    const tasks = TASKS.map(({ name, parameters }) => [
      name,
      Object.entries(parameters).map(([key, given]) =>
        [key, given.kind, "default" in given ? given.default : []].flat().join(" "),
      ),
    ]);
    const presets = (["module", "solver"] as const).map((kind) => [kind, listPresets(kind).map(({ name }) => name)]);
    expectSnapshot("tasks", {
      tasks: Object.fromEntries(tasks),
      presets: Object.fromEntries(presets),
      config: Object.keys(config.atlas),
    });
  });

  it("has these contract ABIs", async () => {
    // The objective contracts go by their released import paths.
    const importName = (name: string) => name.replace("contracts/standalone/", "contracts/");
    const names = (await artifacts.getAllFullyQualifiedNames()).filter((name) =>
      PUBLIC_CONTRACTS.test(importName(name)),
    );
    const abis = names
      .map(
        (name) => [importName(name), new Interface(artifacts.readArtifactSync(name).abi).format(true).sort()] as const,
      )
      .sort(([a], [b]) => (a < b ? -1 : 1));
    expectSnapshot("abis", Object.fromEntries(abis.filter(([, lines]) => lines.length > 0)));
  });
});
