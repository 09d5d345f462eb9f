import { expect } from "chai";
import { deadlineBlocksFor, measureBlockTime } from "../../src/deploy/block-time";
import type { NetworkChain } from "../../src/deploy";

/** A chain whose blocks follow each other after these seconds. Timestamps are rounded down, as a chain's are. */
function chainWith(...runs: [blocks: number, seconds: number][]): NetworkChain {
  const times = [1_700_000_000];
  for (const [blocks, seconds] of runs)
    for (let block = 0; block < blocks; block++) times.push(times.at(-1)! + seconds);
  const request = async (method: string, [block]: string[] = []) =>
    method === "eth_blockNumber" ? times.length - 1 : { timestamp: Math.floor(times[Number(block)]), gasLimit: 1 };
  return { rpc: { request } } as unknown as NetworkChain;
}

async function deadlineOn(chain: NetworkChain) {
  const seconds = await measureBlockTime(chain);
  return seconds && Number(deadlineBlocksFor(seconds));
}

describe("the longest deadline for a chain", () => {
  for (const seconds of [12, 2, 1, 0.75, 0.4, 0.25]) {
    it(`is five minutes of ${seconds}-second blocks, whatever pauses and bursts the chain has had`, async () => {
      const wanted = 300 / seconds;
      for (const chain of [
        chainWith([5000, seconds]),
        chainWith([1, 1e8], [120, seconds]),
        chainWith([5000, seconds], [1, 3600], [2, seconds]),
        chainWith([8, 0], [200, seconds], [6, 0]),
      ]) {
        expect(await deadlineOn(chain)).to.be.closeTo(wanted, wanted / 10);
      }
    });
  }

  it("follows the forked chain, not the fork's own blocks", async () => {
    expect(await deadlineOn({ ...chainWith([100, 12], [500, 1]), forkBlock: 100 })).to.equal(25);
  });

  it("leaves some blocks on a very slow chain, and is unknown on a new one", async () => {
    expect(await deadlineOn(chainWith([50, 600]))).to.equal(5);
    for (const chain of [chainWith(), chainWith([2, 5]), chainWith([40, 0])]) {
      expect(await deadlineOn(chain)).to.equal(undefined);
    }
  });
});
