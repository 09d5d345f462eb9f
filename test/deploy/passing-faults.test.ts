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

/** The requests of a send, Hardhat's own among them. A fault there changes which requests follow. */
const OF_A_SEND = /^eth_(sendRawTransaction|feeHistory|maxPriorityFeePerGas|chainId)$/;
/** Reads that are this far apart share a run, since a fault at a read only repeats that read. */
const STRIDE = 8;

/** The `nth` request with this method in a run that has no fault. */
type Target = { method: string; nth: number };

function everyPlacement(requests: Target[]) {
  const alone = requests.filter(({ method }) => OF_A_SEND.test(method));
  const reads = requests.filter((request) => !alone.includes(request));
  const shared = Array.from({ length: STRIDE }, (_, offset) =>
    reads.filter((_read, index) => index % STRIDE === offset),
  );
  const groups = [...alone.map((target) => [target]), ...shared];
  return PASSING_FAULTS.flatMap((fault) => groups.map((targets) => ({ fault, targets })));
}

function sampledPlacements(requests: Target[]) {
  const sends = requests.filter(({ method }) => method === "eth_sendRawTransaction");
  return [requests, sends].flatMap((among) => {
    const placement = fc.record({
      fault: fc.constantFrom(...PASSING_FAULTS),
      targets: fc.tuple(fc.constantFrom(...among)),
    });
    return fc.sample(placement, { seed: SEED, numRuns: SAMPLE / 2, unbiased: true });
  });
}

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
      const requests = methods.map((method, index) => ({
        method,
        nth: methods.slice(0, index + 1).filter((one) => one === method).length,
      }));
      const runs = IS_FULL ? everyPlacement(requests) : sampledPlacements(requests);
      const failures: string[] = [];
      for (const { fault, targets } of runs) {
        // Each earlier fault on the same method is followed by one retry of it.
        const plan = () =>
          targets.forEach(({ method, nth }, index) => {
            const retries = targets.slice(0, index).filter((earlier) => earlier.method === method).length;
            proxy.failAt(nth + retries, fault, method);
          });
        await run(plan)
          .then(() => expect(proxy.hits).to.have.length(targets.length))
          .catch((error: Error) => failures.push(`${fault} at ${JSON.stringify(targets)}: ${error.message}`));
      }
      const placed = runs.flatMap(({ targets }) => targets).length;
      if (IS_FULL) console.log(`      ${name}: ${requests.length} requests, ${placed} faults in ${runs.length} runs`);
      expect(failures).to.deep.equal([]);
    });
  }
});
