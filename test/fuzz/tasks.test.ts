import path from "node:path";
import { expect } from "chai";
import { ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers, network } from "hardhat";
import type { ChainEngine } from "../../src/node/engine";
import { reachRemote, surveyRemote } from "../../src/node/remote";
import { AtlasError } from "../../src/base/errors";
import { atlasFixture } from "../../src/testing";
import { TASKS } from "../../tasks";
import { deploy } from "../../tasks/deploy";
import type { Host } from "../../tasks/host";
import { virtualClock } from "../support/clock";
import { layoutOf } from "../support/outside-project";
import { runWith, testHost } from "../support/tasks";
import { fuzz, junk, near } from "./inputs";

type Words = Record<string, fc.Arbitrary<unknown>>;

/** Stands in for a node that is down, so that no random URL is ever dialled. */
const OFFLINE = {
  reach: () => ({ request: () => Promise.reject(new Error("offline")) }),
  clock: virtualClock(),
} as unknown as ChainEngine;
/** `atlas:node` takes its ports before it starts a chain, so these are never another program's. */
const noPort = junk.filter((text) => !/^\s*\d{1,5}\s*$/.test(text));
const port = fc.oneof({ weight: 3, arbitrary: fc.constant("0") }, noPort);
const hostname = fc.oneof(
  { weight: 3, arbitrary: fc.constant("127.0.0.1") },
  junk.filter((text) => !/^[\w.:%-]+$/.test(text.trim())),
);
const words = (word: fc.Arbitrary<string>) => fc.array(word, { maxLength: 2 });

describe("every task, on random arguments", () => {
  let host: Host;
  let cases: Record<string, [count: number, always: Words, sometimes: Words]>;
  let snapshot: string;

  before(async () => {
    const real = testHost();
    const names = (await real.artifacts.names()).filter((name) => /DeployedModules|OperatedSolver/.test(name));
    host = {
      ...real,
      layout: layoutOf(real.layout),
      artifacts: { ...real.artifacts, names: async () => names },
      fork: (url, block) => surveyRemote(reachRemote(OFFLINE, { url }), block) as never,
      startChain: () => Promise.reject(new AtlasError("CANCELLED", "The arguments are sound.", "Nothing to do.")),
    };
    snapshot = await network.provider.send("evm_snapshot");
    const deployed = await runWith(deploy, host, { name: "SoundModule", skipCheck: true });
    const fixture = await atlasFixture(ethers);
    const { hash } = await fixture.metacall({ module: await fixture.mockModule(), call: { to: ZeroAddress } });

    const [first, second] = (await ethers.getSigners()).map((signer) => signer.address);
    const address = near(first, second, deployed.address, ZeroAddress);
    const atlas = near(deployed.atlas.atlas, fixture.addresses.atlas, first);
    const [flag, amount] = [fc.boolean(), near("0.1", "all", "1 ETH", "999999999999999")];
    const [name, gas] = [near("Rebate", "SoundModule"), near("900000", "1,500,000")];
    const contract = near("SoundModule", "OperatedSolver", "test/contracts/deploy/DeployedModules.sol:SoundModule");
    const flags = near("exPostBids", "requirePreOps,zeroSolvers", "delegateUser");
    const forking = { fork: near("http://127.0.0.1:1/key"), forkBlock: near("5", "0x10") };
    const runtime = { release: near("1.6.4"), like: near("base", "arbitrum"), l1Fee: near("2gwei", "0") };
    const scaffolding = { force: flag, dryRun: flag, tests: near("mocha", "viem,mocha"), dir: near("atlas", "a/b") };
    const sending = { from: address, calldata: flag, atlas, yes: flag };
    const html = junk.map((text) => path.join(host.layout.root, `${text.replaceAll("/", "")}.html`));
    const actions = near(
      "initialize",
      "add-signatory",
      "remove-signatory",
      "transfer",
      "accept",
      "disable",
      "pause",
      "set-max-deadline",
      "add-bidder",
    );

    cases = {
      "atlas:new-module": [
        150,
        { name, preset: near("minimal", "backrun", "swap-intent") },
        {
          ...{ ...scaffolding, with: flags, without: flags, bidToken: address },
          ...{ solverGasLimit: gas, dappGasLimit: gas, bundlerSurcharge: near("500", "12.5%") },
        },
      ],
      "atlas:new-solver": [60, { name, preset: near("direct", "arbitrage") }, { ...scaffolding, bot: flag }],
      "atlas:check": [12, { name: contract }, {}],
      "atlas:deploy": [
        80,
        { name: contract, skipCheck: fc.constant(true) },
        {
          ...{ constructorArgs: words(address), args: near("[]", `{"owner":"${first}"}`), id: name, bond: amount },
          ...{ signatory: address, governance: address, bidder: address, atlas, weth: address, ...forking },
          ...{ deployRuntime: flag, redeploy: flag, yes: flag },
        },
      ],
      "atlas:status": [40, { target: words(fc.oneof(name, address)) }, { atlas }],
      "atlas:governance": [
        150,
        { action: actions, module: fc.oneof(fc.constant("SoundModule"), name), address: words(address) },
        sending,
      ],
      "atlas:bond": [
        80,
        { action: near("bond", "unbond", "redeem", "withdraw"), amount: words(amount) },
        { ...sending, solver: name },
      ],
      "atlas:explain": [
        15,
        { hash: near(hash) },
        { html: fc.oneof(html, junk), atlas, labels: near(`${first}=Treasury`), abi: near("missing.json") },
      ],
      "atlas:report": [
        30,
        { target: fc.oneof(name, address) },
        {
          ...{ since: near("7d", "2026-03-01"), fromBlock: near("1"), toBlock: near("2", "latest") },
          ...{ books: near("missing.jsonl"), bidPercent: near("85"), csv: flag, html: fc.oneof(html, junk), atlas },
        },
      ],
      "atlas:auctioneer": [
        40,
        { modules: words(name) },
        {
          ...{ signatory: address, bundlers: address, port, hostname, origins: near("https://app.example") },
          ...{ auctionMs: near("50"), gasBudget: amount, privateRpc: near("http://127.0.0.1:1/key") },
          ...{ data: junk, options: near("missing.json"), nodePort: port, dryRun: flag },
        },
      ],
      "atlas:node": [
        80,
        { port, hostname },
        { gatewayPort: port, auctionMs: near("50"), ...forking, atlas, ...runtime },
      ],
    };
  });
  after(() => network.provider.send("evm_revert", [snapshot]));

  for (const task of TASKS) {
    const parameters = Object.keys(task.parameters).filter((name) => name !== "json");
    if (parameters.length === 0) continue;

    it(`${task.name} gives a result or a clear error`, async () => {
      const [count, always, sometimes] = cases[task.name];
      expect([...Object.keys(always), ...Object.keys(sometimes)]).to.have.members(parameters);
      // With every option at once, the first check would refuse nearly all.
      const some = fc.subarray(Object.entries(sometimes), { maxLength: Math.min(2, Object.keys(sometimes).length) });
      const inputs = some.chain((chosen) => fc.record({ ...always, ...Object.fromEntries(chosen) }));

      await fuzz(inputs, count, async (args) => {
        try {
          const lines = task.describe(await runWith(task, host, args as never), host);
          expect(lines.join("\n")).not.to.match(/\[object /);
        } catch (error) {
          if ((error as AtlasError).code !== "CANCELLED") throw error;
        }
      });
    });
  }
});
