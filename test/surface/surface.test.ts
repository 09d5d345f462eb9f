// Whatever is in these snapshots stays for good. They may grow; a line that goes or changes breaks a user's program.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Interface } from "ethers";
import { artifacts, config } from "hardhat";
import manifest from "../../package.json";
import { listPresets } from "../../src/scaffold/presets";
import { TASKS } from "../../tasks";
import { expectSnapshot } from "../support/snapshot";
import { exportsOf } from "./declarations";

/** What users inherit, import or deploy. The runtime is held to the deployed Atlas's ABI in test/conformance. */
const PUBLIC_CONTRACTS =
  /^contracts\/(common|dapp|interfaces\/(?!IUniswap)|objective\/I?Objective|solver|testing\/(Mock|Test))/;

describe("the public surface", () => {
  let exported: ReturnType<typeof exportsOf>;

  before(() => {
    const entries = Object.entries(manifest.exports).flatMap(([entry, target]) =>
      typeof target === "string" || entry === "." ? [] : [[`hardhat-atlas${entry.slice(1)}`, target.require.types]],
    );
    exported = exportsOf(Object.fromEntries(entries));
  });

  it("has these entry points and exports", () =>
    expectSnapshot("exports", { paths: Object.keys(manifest.exports), ...exported }));

  it("exports only what the docs show", () => {
    const folder = path.join(config.paths.root, "docs");
    const pages = readdirSync(folder).filter((page) => page !== "api.md");
    const words = new Set(pages.flatMap((page) => readFileSync(path.join(folder, page), "utf8").match(/\w+/g)));
    const names = Object.values(exported).flatMap(Object.keys);
    expect(names.filter((name) => !words.has(name))).to.deep.equal([]);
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
    const names = (await artifacts.getAllFullyQualifiedNames()).filter((name) => PUBLIC_CONTRACTS.test(name)).sort();
    const abis = names.map((name) => {
      const lines = new Interface(artifacts.readArtifactSync(name).abi).format(true);
      return [name, lines.sort()] as const;
    });
    expectSnapshot("abis", Object.fromEntries(abis.filter(([, lines]) => lines.length > 0)));
  });
});
