import assert from "node:assert/strict";
import { loadFixture, reset, setBalance } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { parseEther, toQuantity, ZeroAddress } from "ethers";
import { encodeCallConfig } from "../../src/protocol/flags";
import { SIGNED_FIELDS } from "../../src/protocol/operations";
import { encodeMockPlan } from "../../src/testing/mock-plan";
import { gateways } from "../gateway/bot";
import { failureOf } from "../support/drilled";
import { FAULT_OUTCOMES } from "../support/fault-outcomes";
import { refusal } from "../support/refusal";
import { ETHERS, VIEM } from "./libraries";

const KEY = `0x${"42".repeat(32)}` as const;
const NOBODY = "0x1111111111111111111111111111111111111111";
const [SOUND, LEAVES_BID] = [0, 4];
const FAILED = { name: "AssertionError" };

for (const library of [ETHERS, VIEM] as (typeof ETHERS)[]) {
  const { addressOf, read, write } = library;

  describe(`the fixture with ${library.name}`, () => {
    const start = gateways();

    async function deploy() {
      const atlas = await library.fixture();
      const [module, token] = [await atlas.mockModule(), await atlas.deployToken({ symbol: "USD", decimals: 6 })];
      const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];
      const call = await library.call(token, "mint", NOBODY, 5n);
      return { atlas, module, token, solver, rival, request: { module, call } };
    }

    it("runs an auction, and gives the library's receipt and checksummed addresses", async () => {
      const { atlas, token, solver, rival, request } = await loadFixture(deploy);
      const result = await atlas.metacall({ ...request, solvers: [rival.bid(1n), solver.bid(2n)] });

      expect(result.solvers.map(({ solver, from, status }) => [solver, from, status])).to.deep.equal([
        [solver.address, addressOf(solver.owner), "won"],
        [rival.address, addressOf(rival.owner), "skipped"],
      ]);
      expect(result.from).to.equal(addressOf(atlas.accounts.bundler));
      assert.equal(result.bundle.userOp.from, addressOf(atlas.accounts.user));
      assert.equal(result.bundle.userOp.dapp, addressOf(token));
      expect(library.succeeded(await result.wait())).to.equal(true);
      expect([await read(token, "balanceOf", NOBODY), await atlas.balanceOf(NOBODY, token)]).to.deep.equal([5n, 5n]);
      expect(await library.fixture()).to.equal(atlas);
    });

    it("gives each fault its outcome", async () => {
      const { atlas, solver, request } = await loadFixture(deploy);
      for (const [fault, outcome] of Object.entries(FAULT_OUTCOMES)) {
        const result = await atlas.metacall({ ...request, solvers: [solver.bid(10n, { fault })] });
        library.outcome(result, solver, outcome);
      }
    });

    it("passes and fails each assertion on a result, and tells what happened", async () => {
      const { atlas, token, solver, rival, request } = await loadFixture(deploy);
      const won = await atlas.metacall({ ...request, solvers: [rival.bid(2n, { fault: "revert" }), solver.bid(1n)] });
      const unsolved = await atlas.metacall(request);
      const failed = await atlas.metacall({ ...request, call: await library.call(token, "transfer", NOBODY, 9n) });
      const rejected = await atlas.metacall({ ...request, auctioneer: atlas.accounts.user });

      for (const ref of [solver, solver.contract, solver.owner, solver.address.toLowerCase()]) library.wonBy(won, ref);
      library.notWonBy(won, rival);
      library.unsolved(unsolved);
      library.failedIn(failed, "UserOperation");
      library.rejectedAs(rejected, "DAppNotEnabled");
      expect(library.succeeded(rejected.receipt)).to.equal(false);
      for (const wrong of [
        () => library.wonBy(won, solver, rival),
        () => library.notWonBy(won, solver),
        () => library.outcome(won, rival, "BidNotPaid"),
        () => library.unsolved(won),
        () => library.failedIn(won, "UserOperation"),
        () => library.rejectedAs(won, "DAppNotEnabled"),
      ]) {
        assert.throws(wrong, { ...FAILED, message: /^expected the metacall .*\nThe metacall was won.\n {2}1\. / });
      }
      await refusal("INVALID_ARGUMENT", () => library.notWonBy(unsolved, solver));
      await refusal("INVALID_ARGUMENT", () => library.unsolved(Promise.resolve(unsolved)));
    });

    it("passes and fails each assertion on reverts, events and balances", async () => {
      const { atlas, token, solver, request } = await loadFixture(deploy);
      const { governance, user } = atlas.accounts;
      const result = await atlas.metacall({ ...request, solvers: [solver.bid(7n)] });
      await library.etherChange(atlas, result, user, 7n);
      await library.tokenChange(atlas, result, token, NOBODY, 5n);
      await library.emitted(atlas, result, token, "Transfer", [ZeroAddress, NOBODY, 5]);
      // The sender's fee does not count.
      await library.etherChange(atlas, write(token, "mint", NOBODY, 1n), governance, 0n);
      const overdraw = () => write(token, "transfer", NOBODY, 9n);
      await library.revertedWith(overdraw(), token, "ERC20InsufficientBalance", [governance, 0n, 9n]);

      for (const wrong of [
        () => library.etherChange(atlas, result, user, 8n),
        () => library.tokenChange(atlas, result, token, NOBODY, -5n),
        () => library.emitted(atlas, result, token, "Transfer", [ZeroAddress, NOBODY, 6n]),
        () => library.emitted(atlas, result, atlas.weth, "Transfer", [ZeroAddress, NOBODY, 5n]),
        () => library.revertedWith(overdraw(), token, "ERC20InvalidSender"),
        () => library.revertedWith(overdraw(), token, "ERC20InsufficientBalance", [governance, 1n, 9n]),
        () => library.revertedWith(write(token, "transfer", NOBODY, 0n), token, "ERC20InsufficientBalance"),
      ]) {
        await assert.rejects(async () => wrong(), FAILED);
      }
    });

    it("deploys a user's solver, finds its owner, and admits a bidder", async () => {
      const { atlas, request } = await loadFixture(deploy);
      const own = await library.deploy(atlas, "deploySolver", "OwnSolver", [42n]);
      const bid = async (answer: bigint) => own.bid(0n, { data: await library.call(own.contract, "solve", answer) });
      library.wonBy(await atlas.metacall({ ...request, solvers: [await bid(42n)] }), own);
      library.outcome(await atlas.metacall({ ...request, solvers: [await bid(1n)] }), own, "SolverOpReverted");

      const keyed = await library.deploy(atlas, "deploySolver", "KeyedSolver", [1n]);
      assert.equal(await read(keyed.contract, "owner"), addressOf(keyed.owner));
      const hot = await keyed.addBidder();
      library.wonBy(await atlas.metacall({ ...request, solvers: [hot.bid(0n)] }), hot.bidder);
      await write(keyed.contract, "setBidder", addressOf(hot.bidder), false);
      library.notWonBy(await atlas.metacall({ ...request, solvers: [hot.bid(0n)] }), hot);

      const { user } = atlas.accounts;
      expect((await library.deploy(atlas, "deploySolver", "KeyedSolver", [1n, user])).owner).to.equal(user);
      await refusal("WRONG_SIGNER", () => library.deploy(atlas, "deploySolver", "KeyedSolver", [1n, NOBODY]));
    });

    it("takes a local key and an impersonated account as signers", async () => {
      const { atlas, solver, request } = await loadFixture(deploy);
      const [user, bundler] = [await library.signerOf(KEY), await library.impersonate(NOBODY)];
      for (const account of [user, bundler]) await setBalance(addressOf(account), parseEther("1"));
      for (const sender of [bundler, user]) {
        const result = await atlas.metacall({ ...request, user, bundler: sender, solvers: [solver.bid(1n)] });
        expect([result.status, result.bundler]).to.deep.equal(["won", addressOf(sender)]);
        expect(result.bundle.userOp.from).to.equal(addressOf(user));
        library.rejectedAs(
          await atlas.metacall({ ...request, bundler: sender, userOp: { deadline: 1n } }),
          "UserDeadlineReached",
        );
      }
      await refusal("INSUFFICIENT_BALANCE", () =>
        atlas.metacall({ ...request, bundler: user, value: parseEther("2") }),
      );
    });

    it("deploys tokens and markets", async () => {
      const { atlas, token } = await loadFixture(deploy);
      const pool = await atlas.deployPool([atlas.weth, 1_000_000n], [token, 2_000_000n]);
      const router = await atlas.deployRouter(pool);
      const path = [addressOf(atlas.weth), addressOf(token)];
      expect([...(await read(router, "getAmountsOut", 1_000n, path))]).to.deep.equal([1_000n, 1_992n]);

      const feed = await atlas.deployPriceFeed({ price: 3n });
      expect((await read(feed, "latestRoundData"))[1]).to.equal(3n);
      const market = await atlas.deployLendingMarket({ collateral: atlas.weth, debt: token, feed });
      expect(await atlas.balanceOf(market, token)).to.equal(10n ** 27n);

      const blocking = await atlas.deployToken({ kind: "blocklist", at: NOBODY, symbol: "BLK" });
      expect([addressOf(blocking), await read(blocking, "symbol")]).to.deep.equal([NOBODY, "BLK"]);
      const objective = await atlas.mockObjectiveModule();
      expect((await atlas.client.getBond((await atlas.mockObjectiveSolver(objective)).owner)).bonded).to.equal(
        parseEther("10"),
      );
      await refusal("NOT_A_MODULE", () => atlas.mockObjectiveSolver(token));
    });

    it("gives a client that simulates and sends its bundles, and has Atlas's contracts", async () => {
      const { atlas, solver, request } = await loadFixture(deploy);
      const { client } = atlas;
      const bundle = await atlas.buildBundle({ ...request, solvers: [solver.bid(1n)] });
      expect((await client.simulateMetacall(bundle)).success).to.equal(true);
      library.wonBy(await client.sendMetacall(bundle), solver);
      expect((await client.sendMetacall(bundle)).status).to.equal("rejected");

      await write(client.connect(solver.owner).contracts.atlas, "unbond", 3n);
      expect(await read(client.contracts.atlas, "balanceOfUnbonding", addressOf(solver.owner))).to.equal(3n);
    });

    it("explains a metacall with the project's names", async () => {
      const { atlas, request } = await loadFixture(deploy);
      const own = await library.deploy(atlas, "deploySolver", "OwnSolver", [42n]);
      const data = await library.call(own.contract, "solve", 1n);
      const result = await atlas.metacall({ ...request, solvers: [own.bid(0n, { data })] });
      expect(await result.explain("plain"))
        .to.include("OwnSolver")
        .and.include("WrongAnswer");
    });

    it("drills a user's module and a user's solver", async () => {
      const { atlas, solver, request } = await loadFixture(deploy);
      const drill = async (quirk: number) => {
        const flags = encodeCallConfig(["requirePreOps", "delegateUser", "zeroSolvers"]);
        const args = [flags, quirk, ZeroAddress, ZeroAddress, solver];
        const module = await library.deploy(atlas, "deployModule", "DrilledModule", args);
        return atlas.drill({ module, call: await library.call(module, "order"), solvers: [solver.bid(1_000_000n)] });
      };
      expect((await drill(SOUND)).scenarios.map(({ name }) => name)).to.include("each function from a stranger");
      expect((await failureOf(drill(LEAVES_BID))).report.findings.map(({ rule }) => rule)).to.include("bid-leak");

      const own = await library.deploy(atlas, "deploySolver", "OwnSolver", [42n]);
      const solvers = [own.bid(0n, { data: await library.call(own.contract, "solve", 42n) })];
      expect((await atlas.drillSolver(own, { ...request, solvers })).findings).to.deep.equal([]);
      await refusal("INVALID_ARGUMENT", () => atlas.drillSolver(own.contract, { ...request, solvers }));
    });

    it("runs an auction through the gateway", async () => {
      const { atlas, token, solver, request } = await loadFixture(deploy);
      const { gateway, bot } = await start(atlas);
      const auction = gateway.auction({ ...request, bids: 1, auctionMs: 60_000, hints: { token } });
      const { auction_id, partial_user_operation: partial } = await bot.notice();
      const { to, control, userOpHash, deadline, maxFeePerGas, hints } = partial;
      const operation = {
        ...{
          from: addressOf(solver.owner),
          to,
          value: "0x0",
          gas: toQuantity(300_000),
          maxFeePerGas,
          deadline,
          control,
        },
        ...{ solver: solver.address, userOpHash, bidToken: ZeroAddress, bidAmount: "0x3" },
        data: await encodeMockPlan(solver.bid(3n), false),
      };
      const types = { SolverOperation: SIGNED_FIELDS.SolverOperation };
      const signature = await library.signTypedData(solver.owner, atlas.client.domain, types, operation);
      await bot.submit({ auction_id, auction_solution: { ...operation, signature } });

      const result = await auction;
      library.wonBy(result, solver);
      expect([hints.token, result.bids[0].status, library.succeeded(result.receipt)]).to.deep.equal([
        addressOf(token),
        "won",
        true,
      ]);
    });

    it("rehearses SVR", async () => {
      const { atlas, solver } = await loadFixture(deploy);
      const svr = await atlas.svr();
      try {
        library.wonBy(await svr.metacall(5n, { solvers: [solver.bid(3n)] }), solver);
        const { auctions } = await svr.update(6n, { twins: true, bids: 0, reputable: [solver.owner] });
        expect([auctions.length, await atlas.balanceOf(svr.beneficiary)]).to.deep.equal([2, 3n]);
      } finally {
        await svr.close();
      }
    });

    it("takes a runtime's options, and notices that its Atlas is gone", async () => {
      const { atlas } = await loadFixture(deploy);
      const other = await library.fixture({ release: "1.6.4", surchargeRecipient: atlas.accounts.user });
      expect(other.client.release).to.equal("1.6.4");
      expect(await read(other.client.contracts.atlas, "surchargeRecipient")).to.equal(addressOf(atlas.accounts.user));
      await reset();
      await refusal("ATLAS_NOT_FOUND", () => atlas.mockSolver());
    });
  });
}
