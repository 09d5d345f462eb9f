import { expect } from "chai";
import { hexlify, MaxUint256, parseEther, randomBytes, Transaction, Wallet, ZeroAddress } from "ethers";
import { type Fill, type FillChecks, recoverFill, sendFill } from "../../../src/solver/kit/fill";
import { type Probed, probeFill } from "../../../src/solver/kit/probe";
import type { Submitter } from "../../../src/solver/kit/submitter";
import { walletSubmitter } from "../../../src/solver/kit/wallet-submitter";
import type { Outcome } from "../../../src/solver/venue";
import {
  DataFeeOracle__factory,
  type DestinationSettler,
  DestinationSettler__factory,
  NoZeroToken__factory,
  type SilentToken,
  SilentToken__factory,
} from "../../../typechain-types";
import { type Anvil, startAnvil } from "../../support/anvil";
import { startFaultyProxy } from "../../support/faulty-proxy";
import { deployed, payments, QUICK, recordingHooks, mine } from "../../support/submitting";

describe("a fill with approvals", () => {
  let node: Anvil;
  let submitter: Submitter;
  let token: SilentToken & { address: string };
  let settler: DestinationSettler & { address: string };
  let recipient: string;
  const clear: FillChecks = { obstacle: async () => undefined, explain: (detail) => ({ skip: "reverts", detail }) };
  const read = async (data: string) => BigInt(await node.provider.send("eth_call", [{ to: token.address, data }]));
  const allowance = () => read(token.interface.encodeFunctionData("allowance", [submitter.address, settler.address]));
  const received = () => read(token.interface.encodeFunctionData("balanceOf", [recipient]));
  const ether = async () => BigInt(await node.provider.send("eth_getBalance", [submitter.address, "latest"]));

  function fill(takes: bigint, approves = takes): Fill {
    const originData = payments([token.address, takes, recipient]);
    const data = settler.interface.encodeFunctionData("fill", [hexlify(randomBytes(32)), originData, "0x"]);
    const approvals = [{ token: token.address, amount: approves }];
    return { to: settler.address, data, value: 0n, approvals, deadline: Date.now() + 600_000 };
  }

  before(async () => {
    node = await startAnvil();
    submitter = await walletSubmitter(node.wallet(1), { ...QUICK, bumpMs: 200 });
    token = await deployed(node.wallet(0), new SilentToken__factory());
    settler = await deployed(node.wallet(0), new DestinationSettler__factory(), 2);
    await mine(node.wallet(0), await token.mint.populateTransaction(submitter.address, 1000n));
  });
  after(() => node.stop());
  beforeEach(() => (recipient = Wallet.createRandom().address));

  it("resets a standing allowance of a USDT-like token, leaves none, and reports what it cost", async () => {
    await mine(node.wallet(1), await token.approve.populateTransaction(settler.address, MaxUint256));
    const [before, hooks, seen] = [await ether(), recordingHooks(), [] as bigint[]];
    const obstacle = async () => void seen.push(await allowance());
    const outcome = (await sendFill(submitter, fill(7n, 10n), { ...clear, obstacle }, hooks)) as Outcome;
    expect([outcome.status, hooks.sends, seen]).to.deep.equal(["won", 1, [MaxUint256, 10n]]);
    expect(outcome.realized).to.have.deep.members([
      { chainId: 31_337, token: token.address, amount: -7n },
      { chainId: 31_337, token: ZeroAddress, amount: (await ether()) - before },
    ]);
    expect([await allowance(), await received()]).to.deep.equal([0n, 7n]);
  });

  it("simulates without an allowance, and prices the gas closely", async () => {
    const { gas, changes } = (await probeFill(submitter, fill(7n))) as Probed;
    expect(changes.map(({ amount }) => amount)).to.deep.equal([0n, -7n]);
    const before = await ether();
    await sendFill(submitter, fill(7n), clear, recordingHooks());
    const cost = before - (await ether());
    expect(gas.amount).to.be.within(cost, (cost * 3n) / 2n);
    expect(await probeFill(submitter, fill(7n, 6n))).to.have.property("revertData");
    const approvals = [{ token: recipient, amount: 1n }];
    expect(await probeFill(submitter, { ...fill(7n), approvals })).to.include({ skip: "not-a-token" });
  });

  it("adds an OP-stack chain's data fee for each transaction", async () => {
    const oracle = await deployed(node.wallet(0), new DataFeeOracle__factory());
    const setCode = (code: string) => node.provider.send("anvil_setCode", [`0x42${"0f".padStart(38, "0")}`, code]);
    const [order, code] = [fill(7n), await node.provider.getCode(oracle.address)];
    const plain = (await probeFill(submitter, order)) as Probed;
    await setCode(code);
    const rollup = (await probeFill(submitter, order).finally(() => setCode("0x"))) as Probed;
    const [bytes, calldata] = [
      (rollup.gas.amount - plain.gas.amount) / parseEther("0.001"),
      68 + order.data.length / 2,
    ];
    // Each of the two has its recipient, nonce and fees as well.
    expect(Number(bytes)).to.be.within(calldata + 2 * 30, calldata + 2 * 70);
  });

  it("says so when an allowance cannot be taken back, whether or not the fill went through", async () => {
    const stubborn = await deployed(node.wallet(0), new NoZeroToken__factory());
    await mine(node.wallet(0), await stubborn.mint.populateTransaction(submitter.address, 1000n));
    const data = settler.interface.encodeFunctionData("fill", [
      hexlify(randomBytes(32)),
      payments([stubborn.address, 7n, recipient]),
      "0x",
    ]);
    const approving = (amount: bigint) => ({ ...fill(7n), data, approvals: [{ token: stubborn.address, amount }] });
    const won = (await sendFill(submitter, approving(10n), clear, recordingHooks())) as Outcome;
    expect(won).to.include({ status: "won", cause: "allowance-left" });
    expect(won.detail).to.include(settler.address).and.include(stubborn.address);

    await mine(
      node.wallet(1),
      await settler.fill.populateTransaction(
        hexlify(randomBytes(32)),
        payments([stubborn.address, 3n, recipient]),
        "0x",
      ),
    );
    const off = (await sendFill(submitter, approving(6n), clear, recordingHooks())) as Outcome;
    expect(off).to.include({ status: "failed", cause: "allowance-left" });
    expect(await stubborn.allowance(submitter.address, settler.address)).to.equal(6n);
  });

  it("keeps concurrent fills from overwriting each other's allowance", async () => {
    const ends = await Promise.all([1n, 2n, 4n].map((n) => sendFill(submitter, fill(n), clear, recordingHooks())));
    expect(ends.map((end) => (end as Outcome).status)).to.deep.equal(["won", "won", "won"]);
    expect([await allowance(), await received()]).to.deep.equal([0n, 7n]);
  });

  it("skips before the approval, and takes it back if the fill is off after it", async () => {
    const hooks = recordingHooks();
    const gone = { ...clear, obstacle: async () => ({ skip: "gone" }) };
    expect([await sendFill(submitter, fill(1n), gone, hooks), hooks.states]).to.deep.equal([{ skip: "gone" }, []]);
    expect(await sendFill(submitter, fill(7n, 6n), clear, hooks)).to.include({ skip: "reverts", final: true });
    expect([hooks.states.length > 1, await allowance(), await received()]).to.deep.equal([true, 0n, 0n]);
  });

  it("takes an approval back though the reason holds a URL, and stores none", async () => {
    const hooks = recordingHooks();
    const explain = () => ({ skip: "reverts", detail: "See https://settler.invalid/help" });
    await sendFill(submitter, fill(7n, 6n), { ...clear, explain }, hooks);
    expect(JSON.stringify(hooks.states)).to.include("See (URL)").and.not.include("https");
    expect(await allowance()).to.equal(0n);
  });

  it("replaces a fill that a relay dropped with the approval of zero", async () => {
    const relay = await startFaultyProxy(node.url);
    relay.refuses = ({ params }) => Transaction.from(params[0] as string).to === settler.address;
    const real = await walletSubmitter(node.wallet(1), { ...QUICK, atDeadline: "abandon", privateRpcUrl: relay.url });
    const submit: Submitter["submit"] = (what, hooks) =>
      real.submit(what, { ...hooks, sent: () => what.to === settler.address && (what.deadline = 0) });
    const outcome = await sendFill({ ...real, submit }, fill(7n), clear, recordingHooks()).finally(relay.stop);
    expect(outcome).to.include({ status: "failed", cause: "replaced" });
    expect([await allowance(), await received()]).to.deep.equal([0n, 0n]);
  });

  for (const [step, name] of ["approval", "fill", "revocation"].entries()) {
    for (const left of [false, true]) {
      it(`recovers from a crash just ${left ? "after" : "before"} the ${name} left`, async () => {
        let count = 0;
        const crashing: Submitter = {
          ...submitter,
          async submit(submission, inner) {
            if (count++ < step) return submitter.submit(submission, inner);
            const crash = () => hooks.abort();
            const checkpoint: typeof inner.checkpoint = (state) => inner.checkpoint(state).then(left ? null : crash);
            return submitter.submit(submission, { ...inner, checkpoint, sent: crash });
          },
        };
        const hooks = recordingHooks();
        await expect(sendFill(crashing, fill(7n, 10n), clear, hooks)).to.be.rejectedWith("aborted");
        const outcome = await recoverFill(() => submitter, hooks.states.at(-1)!, recordingHooks());
        const end = "skip" in outcome ? outcome.skip : outcome.status;
        const filled = step === 2 || (step === 1 && left);
        expect([end, await received(), await allowance()]).to.deep.equal(
          filled ? ["won", 7n, 0n] : [step === 0 ? "interrupted" : "failed", 0n, 0n],
        );
        expect(outcome.realized!.some(({ amount }) => amount === -7n)).to.equal(filled);
      });
    }
  }
});
