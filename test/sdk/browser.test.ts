import { expect } from "chai";
import { Wallet } from "ethers";
import { ethers, network } from "hardhat";
import { createPublicClient, custom } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import * as core from "../../src/core";
import { creationCode } from "../../src/generated/bytecode/Atlas";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { tripsToFirstSignature } from "../support/first-signature";
import { buildPage, PAGES } from "../support/pages";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

describe("hardhat-atlas/core", () => {
  let atlas: AtlasFixture;
  let module: string;
  before(async () => {
    atlas = await atlasFixture(ethers, { release: "1.6.4" });
    module = await (await probeModule(atlas, [])).getAddress();
  });
  const auction = async (userOp?: core.UserOperation) =>
    atlas.buildBundle({ module, call: IDLE_CALL, userOp, solvers: [(await atlas.mockSolver()).bid(2n ** 53n + 1n)] });

  it("builds operations that any wallet signs, and that win after a trip through JSON", async () => {
    const [key, from] = [Wallet.createRandom(), atlas.accounts.user.address];
    type TypedData = ReturnType<typeof core.getTypedData>;
    const wallets: [string, (data: TypedData) => Promise<string>][] = [
      [key.address, (data) => privateKeyToAccount(key.privateKey as `0x${string}`).signTypedData(data)],
      [key.address, ({ domain, types, message }) => key.signTypedData(domain, types, message)],
      [from, (data) => network.provider.send("eth_signTypedData_v4", [from, core.serializeTypedData(data)])],
    ];
    const posted: string[] = [];
    for (const [user, sign] of wallets) {
      const { userOp, domain } = await core.prepareUserOperation(network.provider, {
        from: user,
        module,
        call: IDLE_CALL,
      });
      expect(core.hashOperation(domain, userOp)).to.equal(
        await atlas.client.contracts.verification.getUserOperationHash(userOp),
      );
      posted.push(core.serializeOperation({ ...userOp, signature: await sign(core.getTypedData(domain, userOp)) }));
    }
    for (const body of posted) {
      const bundle = await auction(core.parseOperation(body, "UserOperation"));
      expect((await atlas.client.connect(atlas.accounts.bundler).sendMetacall(bundle)).status).to.equal("won");
    }
  });

  it("writes, reads and hashes each kind of operation", async () => {
    const { userOp, solverOps, dAppOp } = await auction();
    for (const operation of [userOp, solverOps[0], dAppOp]) {
      const text = core.serializeOperation({ ...operation, note: 1n } as never);
      for (const form of [text, `\uFEFF${text}\r\n`, { ...JSON.parse(text), note: 1 }]) {
        expect(core.parseOperation(form)).to.deep.equal(operation);
      }
    }
    const { client } = atlas;
    expect(core.hashOperation(client.domain, solverOps[0])).to.equal(client.hashSolverOperation(solverOps[0]));
    expect(core.hashOperation(client.domain, dAppOp)).to.equal(client.hashDAppOperation(dAppOp));
    expect(await refusal("INVALID_ARGUMENT", () => core.parseOperation(dAppOp, "UserOperation"))).to.include("value");
    for (const wrong of ["", "{", "null", "[]", 5, { ...userOp, gas: "1e6" }])
      await refusal("INVALID_ARGUMENT", () => core.parseOperation(wrong));
  });

  it("refuses what is no provider or no module, and has ABIs that viem reads with", async () => {
    const request = { from: module, module, call: IDLE_CALL };
    await refusal("INVALID_ARGUMENT", () => core.prepareUserOperation(undefined as never, request));
    const client = createPublicClient({ transport: custom(network.provider) });
    await refusal("NOT_A_MODULE", () => core.prepareUserOperation(client, { ...request, module: IDLE_CALL.to }));
    const address = atlas.addresses.atlas as `0x${string}`;
    expect(await client.readContract({ address, abi: core.atlasAbi, functionName: "SIMULATOR" })).to.equal(
      atlas.addresses.simulator,
    );
  });
});

describe("a front end", () => {
  it("reaches its first signature in three round trips", async () => {
    for (const trips of Object.values(await tripsToFirstSignature()))
      expect(trips.length, JSON.stringify(trips)).to.equal(3);
  });

  it("loads 15 kB for the core, with submitOperation and all its chunks", async () => {
    for (const page of [PAGES.core, PAGES.submit]) expect((await buildPage(page)).allBytes).to.be.within(5_000, 15_000);
  });

  for (const library of ["viem", "ethers"] as const) {
    it(`loads at most 40 kB beside ${library}, and none of the runtime`, async () => {
      const [page, alone] = [await buildPage(PAGES[library]), await buildPage(PAGES[`${library}Alone`])];
      expect(page.bytes - alone.bytes).to.be.within(10_000, 40_000);
      expect(page.code.includes(creationCode.slice(2_000, 2_200))).to.equal(false);
    });
  }
});
