import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { Judge__factory } from "../../typechain-types";
import { APP, deployWorld, eventsOf, expectRefusal, NO_POLICY, word } from "./world";

describe("an app's policy", () => {
  it("is set by governance alone", async () => {
    const { module, user } = await loadFixture(deployWorld);
    const policy = { ...NO_POLICY, validator: user.address };

    await expect(module.connect(user).setPolicy(APP, policy)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(module.setPolicy(APP, policy)).to.emit(module, "PolicySet");
    expect((await module.policyOf(APP)).toObject()).to.deep.equal(policy);
  });

  it("asks one approver before the first step, and shows the other the real returns", async () => {
    const { module, board, witness, governance, pursue } = await loadFixture(deployWorld);
    const judge = await new Judge__factory(governance).deploy(board, true);
    await module.setPolicy(APP, { ...NO_POLICY, approverBefore: judge, approverAfter: judge });
    const echo = (data: string) => witness.echo.populateTransaction(data);
    const { run } = await pursue({
      calls: [await echo("0xaa"), { ...(await echo("0xbb")), skippable: true }, await echo(word(5))],
    });

    const judged = eventsOf(await run({ steps: [2, 0] }), judge, "Judged");

    expect(
      judged.map(({ run, calls, steps, returned }) => [run.stage, run.step, calls, steps, [...returned]]),
    ).to.deep.equal([
      [1n, 0n, 3n, 2n, []],
      [4n, 2n, 3n, 2n, ["0xaa", "0x", word(5)]],
    ]);
  });

  for (const role of ["approverBefore", "approverAfter"]) {
    it(`lets ${role} refuse a plan of its own app only`, async () => {
      const { module, board, user, governance, pursue } = await loadFixture(deployWorld);
      const judge = await new Judge__factory(governance).deploy(board, false);
      await module.setPolicy(APP, { ...NO_POLICY, [role]: judge });
      const calls = [{ to: user }];

      await expectRefusal((await pursue({ calls })).run(), `NotApproved(approver: ${judge.target})`);
      expect((await (await pursue({ calls, appId: ethers.ZeroHash })).run()).status).to.equal("won");
    });
  }

  describe("with a validator", () => {
    const hints = { price: word(5), note: "0x" };

    async function deploy() {
      const world = await loadFixture(deployWorld);
      const { atlas, module, user, pursue } = world;
      const validator = ethers.Wallet.createRandom();
      await module.setPolicy(APP, { ...NO_POLICY, validator });
      const { call, bid } = await pursue({ calls: [{ to: user }] });
      const { userOp } = await atlas.buildBundle({ module, call });
      const signature = await atlas.client.signHints(userOp, hints, validator);
      const send = async (validatorSignature: string, given: Record<string, string> = hints, fields: object = userOp) =>
        atlas.metacall({ module, call, userOp: fields, solvers: [await bid({ hints: given, validatorSignature })] });
      return { ...world, validator, userOp, signature, send };
    }

    it("takes exactly the hints that it signed, in any order", async () => {
      const { atlas, user, userOp, signature, send } = await deploy();

      await expectRefusal(send("0x"), "HintsNotValidated");
      await expectRefusal(send(await atlas.client.signHints(userOp, hints, user)), "HintsNotValidated");
      await expectRefusal(send(signature, { ...hints, price: word(6) }), "HintsNotValidated");
      await expectRefusal(send(signature, { price: hints.price }), "HintsNotValidated");
      expect((await send(signature, { note: hints.note, price: hints.price })).status).to.equal("won");
    });

    it("takes no signature a second time, or for another objective", async () => {
      const { atlas, module, userOp, signature, send, governance, pursue } = await deploy();
      const other = await pursue({ calls: [{ to: governance }] });
      const { signature: _signature, data: _data, ...sameFields } = userOp;
      const solvers = [await other.bid({ hints, validatorSignature: signature })];

      await expectRefusal(
        atlas.metacall({ module, call: other.call, userOp: sameFields, solvers }),
        "HintsNotValidated",
      );
      expect((await send(signature)).status).to.equal("won");
      expect(await send(signature)).to.be.rejectedAs("UserNonceInvalid");
      await expectRefusal(send(signature, hints, {}), "HintsNotValidated");
    });

    it("takes no signature for another chain or module", async () => {
      const { atlas, board, userOp, validator, send } = await deploy();
      const signWith = (changed: object) =>
        atlas.client.signHints(userOp, hints, {
          getAddress: () => validator.getAddress(),
          signTypedData: (domain, ...rest) => validator.signTypedData({ ...domain, ...changed }, ...rest),
        });

      await expectRefusal(send(await signWith({ chainId: 1n })), "HintsNotValidated");
      await expectRefusal(send(await signWith({ verifyingContract: board.target })), "HintsNotValidated");
      expect((await send(await signWith({}))).status).to.equal("won");
    });

    it("asks a contract through ERC-1271", async () => {
      const { atlas, module, board, governance, userOp, send } = await deploy();
      const judge = await new Judge__factory(governance).deploy(board, true);
      await module.setPolicy(APP, { ...NO_POLICY, validator: judge });
      const digest = await atlas.client.signHints(userOp, hints, {
        getAddress: () => judge.getAddress(),
        signTypedData: async (...typed) => ethers.TypedDataEncoder.hash(...typed),
      });

      await expectRefusal(send("0x"), "HintsNotValidated");
      await judge.accept(digest);
      expect((await send("0x")).status).to.equal("won");
    });
  });
});
