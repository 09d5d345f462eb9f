import { expect } from "chai";
import { Contract, parseUnits, type Provider, toBeHex, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { IL2GasCalculator__factory } from "../../src/generated";
import { ROLLUPS } from "../../src/protocol/releases";
import { chosenRelease } from "../../src/protocol/runtime-choice";
import { type AtlasClient, connectAtlas, deployAtlas, type DeployOptions } from "../../src/sdk";
import { atlasFixture } from "../../src/testing";
import { type Anvil, startAnvil } from "../support/anvil";
import { privateEthers } from "../support/network";
import { deployProbe } from "../support/probe";

const GWEI = parseUnits("1", "gwei");
const deploy = async (options: DeployOptions) => deployAtlas((await ethers.getSigners())[0], options);
const calculatorOf = ({ l2GasCalculator }: AtlasClient, provider: Provider = ethers.provider) =>
  IL2GasCalculator__factory.connect(l2GasCalculator, provider);

describe("a runtime like a rollup", () => {
  for (const like of ROLLUPS) {
    it(`has the settings of ${like}, and bills a winner for the L1 fee`, async () => {
      async function winnerCharge(options: DeployOptions) {
        const atlas = await atlasFixture(ethers, options);
        const core = atlas.client.contracts.atlas;
        expect([await core.ESCROW_DURATION(), await core.getAtlasSurchargeRate()]).to.deep.equal([128n, 1_000n]);
        expect(atlas.client.release).to.equal(chosenRelease({ release: "1.6.4" }));
        expect(atlas.client.domain.version).to.equal(atlas.client.release);

        const probe = await deployProbe(atlas, { flags: ["checkMetacallGasLimit"] });
        const solver = await atlas.mockSolver();
        const result = await atlas.metacall({ ...probe, gasPrice: GWEI, solvers: [solver.bid(1n)] });
        expect(result).to.be.wonBy(solver);
        return result.solvers[0].gasCharge;
      }
      expect(await winnerCharge({ like })).to.be.above(await winnerCharge({ like, l1Fee: 0 }));
    });
  }

  it("lets other options override the rollup's", async () => {
    const client = await deploy({ like: "base", escrowDuration: 5, l2GasCalculator: ZeroAddress });
    expect([await client.contracts.atlas.ESCROW_DURATION(), client.l2GasCalculator]).to.deep.equal([5n, ZeroAddress]);
  });

  it("on Base, has calldata gas that grows as the price falls, and panics with no price", async () => {
    const calculator = calculatorOf(await deploy({ like: "base", l1Fee: 50n * GWEI }), ethers.provider);
    const gasAt = (gasPrice: bigint) => calculator.getCalldataGas(1_068, { gasPrice });

    expect([await gasAt(100n * GWEI), await gasAt(10n * GWEI), await gasAt(2n * GWEI)]).to.deep.equal(
      [500n, 5_000n, 25_000n].map((l1Gas) => 8n * 1_068n + l1Gas),
    );
    expect(await calculator.getCalldataGas(10, { gasPrice: 2n * GWEI })).to.equal(80);
    await expect(gasAt(0n)).to.be.revertedWithPanic(0x12);
    expect(await calculator.initialGasUsed(1_068)).to.equal(8 * 1_068);
  });

  it("on Arbitrum, has one price a byte for both kinds of calldata, at any gas price", async () => {
    const calculator = calculatorOf(await deploy({ like: "arbitrum", l1Fee: GWEI }));
    expect(await calculator.getCalldataGas(700)).to.equal(70_000);
    expect(await calculator.getCalldataGas(700, { gasPrice: 50n * GWEI })).to.equal(70_000);
    expect(await calculator.initialGasUsed(700)).to.equal(70_000);
  });

  describe("that is forked", () => {
    let anvil: Anvil;
    afterEach(() => anvil.stop());

    async function fork(chainId: number) {
      const blockNumber = Number(await anvil.provider.send("eth_blockNumber", []));
      return privateEthers({ chainId, forking: { enabled: true, url: anvil.url, blockNumber, httpHeaders: {} } });
    }

    it("is found and prices calldata, whichever chain id the fork reports", async () => {
      anvil = await startAnvil({ chainId: 8453 });
      const { addresses, release } = await deployAtlas(anvil.wallet(9), { like: "base", eip712Version: "custom" });
      expect((await connectAtlas(anvil.provider, addresses.atlas)).release).to.equal(release);

      for (const chainId of [8453, 31_337]) {
        const { provider } = await fork(chainId);
        await provider.send("evm_mine", []);
        const client = await connectAtlas(provider, addresses.atlas);
        expect([client.release, client.domain.chainId]).to.deep.equal([release, BigInt(chainId)]);
        const from = anvil.wallet(0).address;
        const gas = await calculatorOf(client, provider).getCalldataGas(1_068, { from, gasPrice: GWEI });
        expect(gas).to.equal(8 * 1_068 + 1_000);
      }
    });

    it("gets a stand-in for Arbitrum's gas precompile", async () => {
      anvil = await startAnvil({ chainId: 42_161 });
      const address = toBeHex(0x6c, 20);
      // All that an Arbitrum node shows of a precompile.
      await anvil.provider.send("anvil_setCode", [address, "0xfe"]);
      await anvil.provider.send("evm_mine", []);
      const network = await fork(42_161);
      await atlasFixture(network, { escrowDuration: 128 });

      const abi = ["function getPricesInArbGas() view returns (uint256, uint256, uint256)", "function other() view"];
      const precompile = new Contract(address, abi, network.provider);
      expect([...(await precompile.getPricesInArbGas())]).to.deep.equal([1_400n, 10n, 20_000n]);
      await expect(precompile.other()).to.be.rejected;
    });
  });
});
