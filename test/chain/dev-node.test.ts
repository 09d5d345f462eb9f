import { expect } from "chai";
import { skipAhead } from "../../src/chain/dev-node";
import { createRpc } from "../../src/chain/rpc";

describe("skipping ahead on a development node", () => {
  async function blocksMined(web3_clientVersion: string, extraData: string): Promise<number> {
    const answers: Record<string, unknown> = { web3_clientVersion, eth_getBlockByNumber: { extraData } };
    let mined = 0;
    const request = async ({ method, params }: { method: string; params?: unknown[] }) => {
      if (method === "hardhat_mine") mined += Number(params![0]);
      return answers[method];
    };
    await skipAhead(createRpc({ request }, { inProcess: true }), 60, 1_000);
    return mined;
  }

  it("mines one block where many would be slow, or would abort Hardhat's OP Stack network", async () => {
    expect(await blocksMined("edr/0.12", "0x")).to.equal(1_000);
    expect(await blocksMined("anvil/v1.4", "0x")).to.equal(1);
    expect(await blocksMined("edr/0.12", "0x00000000fa00000006")).to.equal(1);
  });
});
