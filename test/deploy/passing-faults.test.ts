import { cpSync } from "node:fs";
import { expect } from "chai";
import { BrowserProvider, id, parseEther, toQuantity, Wallet } from "ethers";
import fc from "fast-check";
import { deployAtlas } from "../../src/sdk";
import { bond } from "../../tasks/bond";
import { deploy } from "../../tasks/deploy";
import { governance } from "../../tasks/governance";
import type { Host } from "../../tasks/host";
import { PASSING_FAULTS } from "../support/faulty-proxy";
import { privateNetwork } from "../support/network";
import { runWith, savedRecord, testHost } from "../support/tasks";
import { type HostedNetwork, startHostedNetwork } from "./hosted-network";

const CHAIN_ID = 4202;
const [SEED, SAMPLE] = [15, 8];
const IS_FULL = process.env.FULL_TESTS === "1";
const DEPLOYER = new Wallet(id("the deployer"));
const AUCTIONEER = new Wallet(id("an auctioneer")).address;

describe("one passing fault at any request", function () {
  if (IS_FULL) this.timeout(0);
  let chain: Awaited<ReturnType<typeof privateNetwork>>;
  let hosted: HostedNetwork;
  let [atlas, recorded] = [] as string[];
  const nonce = async () => Number(await chain.send("eth_getTransactionCount", [DEPLOYER.address, "latest"]));
  const deployTo = (host: Host, options = {}) =>
    runWith(deploy, host, { name: "SoundModule", atlas, yes: true, skipCheck: true, ...options });

  before(async () => {
    chain = await privateNetwork({ chainId: CHAIN_ID });
    const provider = new BrowserProvider(chain, undefined, { cacheTimeout: -1 });
    atlas = (await deployAtlas(await provider.getSigner(), { release: "1.6.4" })).addresses.atlas;
    await chain.send("hardhat_setBalance", [DEPLOYER.address, toQuantity(parseEther("10"))]);
    hosted = await startHostedNetwork(chain, [DEPLOYER.privateKey]);
    const host = testHost({ connect: hosted.connect });
    await deployTo(host, { id: "Live" });
    recorded = host.layout.root;
  });
  after(() => hosted.stop());

  const JOBS: Record<string, [transactions: number, run: (host: Host) => Promise<void>]> = {
    "a deployment": [
      3,
      async (host) => {
        const result = await deployTo(host, { signatory: AUCTIONEER });
        expect(result).to.deep.include({ enabled: true, signatories: [DEPLOYER.address, AUCTIONEER] });
        const { contracts, pending } = savedRecord(host, CHAIN_ID);
        const hashes = contracts.SoundModule.transactions.map(({ hash }) => hash);
        expect([hashes, pending]).to.deep.equal([result.transactions.map(({ hash }) => hash), undefined]);
      },
    ],
    "a bond": [
      1,
      async (host) => {
        const { bonded } = await runWith(bond, host, { action: "bond", amount: ["1"], yes: true });
        expect(bonded).to.equal(parseEther("1"));
      },
    ],
    "a governance step": [
      1,
      async (host) => {
        const step = { action: "add-signatory", module: "Live", address: [AUCTIONEER], yes: true };
        expect(await runWith(governance, host, step)).to.deep.include({ signatories: [DEPLOYER.address, AUCTIONEER] });
      },
    ],
  };

  for (const [name, [transactions, job]] of Object.entries(JOBS)) {
    it(`costs ${name} a retry, and each transaction is sent once`, async () => {
      const { proxy } = hosted;
      const first = await nonce();
      async function run(prepare: () => void) {
        const snapshot = await chain.send("evm_snapshot");
        const host = testHost({ connect: hosted.connect });
        cpSync(recorded, host.layout.root, { recursive: true });
        proxy.reset();
        prepare();
        try {
          await job(host);
          expect([(await nonce()) - first, proxy.sent.length]).to.deep.equal([transactions, transactions]);
        } finally {
          await chain.send("evm_revert", [snapshot]);
        }
      }

      await run(() => {});
      const methods = proxy.requests.map(([method]) => method);
      const all = methods.flatMap((method, index) => PASSING_FAULTS.map((fault) => ({ fault, method, at: index + 1 })));
      const sends = all.filter(({ method }) => method === "eth_sendRawTransaction");
      const sample = (cases: typeof all) =>
        fc.sample(fc.constantFrom(...cases), { seed: SEED, numRuns: SAMPLE / 2, unbiased: true });
      const cases = IS_FULL ? all : [...sample(all), ...sample(sends)];
      const failures: string[] = [];
      for (const { fault, method, at } of cases) {
        await run(() => proxy.failAt(at, fault)).then(
          () => expect(proxy.hits).to.have.length(1),
          (error: Error) => failures.push(`${fault} at request ${at}, ${method}: ${error.message}`),
        );
      }
      if (IS_FULL)
        console.log(`      ${name}: ${methods.length} requests, ${cases.length} runs, ${failures.length} failed`);
      expect(failures).to.deep.equal([]);
    });
  }
});
