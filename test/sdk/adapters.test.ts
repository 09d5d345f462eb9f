// One suite of behaviour, for the ethers client and the viem client, each with a local key and an account of the node.
import { inspect } from "node:util";
import { expect } from "chai";
import { JsonRpcProvider, JsonRpcSigner, parseEther, Wallet } from "ethers";
import { createPublicClient, createWalletClient, custom, http } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import * as sdk from "../../src/sdk";
import type { AtlasFixture, MockSolver } from "../../src/testing";
import * as viem from "../../src/viem";
import { type AnvilFixture, anvilFixture } from "../support/anvil-fixture";
import { API_KEY, type FaultyProxy, startFaultyProxy } from "../support/faulty-proxy";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

type Hex = `0x${string}`;

/** A library, with its signers typed as ethers' so that one suite can drive both. */
interface Library {
  key(privateKey: string): Wallet;
  nodeAccount(address: string): Wallet;
  connect(signer: Wallet | undefined, addresses: sdk.AtlasAddresses): Promise<sdk.AtlasClient>;
  deploy(signer: Wallet): Promise<sdk.AtlasClient>;
  /** What its receipts have for a success. */
  success: unknown;
}

const LIBRARIES: Record<string, (url: string) => Library> = {
  ethers(url) {
    const provider = new JsonRpcProvider(url, 31_337, { staticNetwork: true });
    return {
      key: (privateKey) => new Wallet(privateKey, provider),
      nodeAccount: (address) => new JsonRpcSigner(provider, address) as never,
      connect: (signer, addresses) => sdk.connectAtlas(signer ?? provider, addresses),
      deploy: (signer) => sdk.deployAtlas(signer, { like: "base" }),
      success: 1,
    };
  },
  viem(url) {
    const publicClient = createPublicClient({ transport: http(url) });
    const wallet = (account: Parameters<typeof createWalletClient>[0]["account"]) => {
      const client = createWalletClient({ account, transport: http(url) });
      return Object.assign(client, { address: client.account!.address }) as never;
    };
    return {
      key: (privateKey) => wallet(privateKeyToAccount(privateKey as Hex)),
      nodeAccount: (address) => wallet(address as Hex),
      connect: (signer, addresses) =>
        viem.connectAtlas({ publicClient, walletClient: signer as never }, addresses) as never,
      deploy: (signer) => viem.deployAtlas({ publicClient, walletClient: signer as never }, { like: "base" }) as never,
      success: "success",
    };
  },
};

describe("each client library", () => {
  let node: AnvilFixture;
  let atlas: AtlasFixture;
  let proxy: FaultyProxy;
  let solver: MockSolver;
  let module: string;
  before(async () => {
    node = await anvilFixture();
    [atlas, proxy] = [node.atlas, await startFaultyProxy(node.rpcUrl)];
    [solver, module] = [await atlas.mockSolver(), await (await probeModule(atlas, ["reuseUserOp"])).getAddress()];
  });
  after(() => [proxy?.stop(), node?.stop()].at(-1));

  for (const [name, open] of Object.entries(LIBRARIES)) {
    describe(name, () => {
      let library: Library;
      let [key, user, governance]: Wallet[] = [];
      before(async () => {
        library = open(proxy.url);
        key = library.key((await atlas.mockSolver({ bond: 0n })).owner.privateKey);
        [user, governance] = [atlas.accounts.user, atlas.accounts.governance].map(({ address }) =>
          library.nodeAccount(address),
        );
      });

      async function auction(client: sdk.AtlasClient, call: object = IDLE_CALL) {
        const owner = library.key(solver.owner.privateKey);
        const userOp = await client.signUserOperation(
          await client.buildUserOperation({ from: user, module, call: call as never }),
          user,
        );
        const [{ data }] = (await atlas.buildBundle({ module, call: IDLE_CALL, solvers: [solver.bid(5n)] })).solverOps;
        const bid = await client.buildSolverOperation({
          userOp,
          from: owner,
          solver: solver.address,
          bidAmount: 5n,
          data,
        });
        const solverOps = [await client.signSolverOperation(bid, owner)];
        const dAppOp = await client.buildDAppOperation({ userOp, solverOps, from: governance });
        return { userOp, solverOps, dAppOp: await client.signDAppOperation(dAppOp, governance) };
      }

      it("builds, sorts, simulates and sends an auction from either kind of account, through a lost reply", async () => {
        for (const [bundler, method] of [
          [key, "eth_sendRawTransaction"],
          [user, "eth_sendTransaction"],
        ] as const) {
          const client = await library.connect(bundler, atlas.addresses);
          const bundle = await auction(client);
          expect(await client.sortBids(bundle.userOp, bundle.solverOps)).to.deep.equal(bundle.solverOps);
          expect((await client.simulateMetacall(bundle)).success).to.equal(true);
          proxy.reset();
          proxy.failAt(1, "lost-502", method);
          const { status, winners, receipt } = await client.sendMetacall(bundle);
          expect([status, winners[0].bid, receipt.status, new Set(proxy.sent).size]).to.deep.equal([
            "won",
            5n,
            library.success,
            1,
          ]);
        }
      });

      it("gives the revert of a failed simulation, and a reverted metacall as a result", async () => {
        const client = await library.connect(key, atlas.addresses);
        const token = await atlas.deployToken();
        const bundle = await auction(client, await token.transfer.populateTransaction(module, 9n));
        expect((await client.simulateMetacall(bundle)).revert?.name).to.equal("ERC20InsufficientBalance");
        expect(await client.sendMetacall(bundle)).to.include({
          status: "failed",
          phase: "UserOperation",
          reverted: true,
        });
      });

      it("bonds, unbonds and cancels", async () => {
        const client = (await library.connect(undefined, atlas.addresses)).connect(key);
        expect((await client.bond(9n)).status).to.equal(library.success);
        await client.unbond(4n);
        expect(await client.getBond(key)).to.include({ bonded: 5n, unbonding: 4n });
        await refusal("BOND_LOCKED", () => client.withdraw(4n));
        await refusal("INSUFFICIENT_BALANCE", () => client.bond(parseEther("1000000")));
        const bundle = await auction(client);
        expect((await client.cancelUserOperation(bundle.userOp, user)).status).to.equal("cancelled");
        expect((await client.sendMetacall(bundle)).rejection).to.equal("UserNonceInvalid");
      });

      it("deploys a runtime", async () =>
        expect((await library.deploy(key)).release).to.equal(process.env.ATLAS_RELEASE ?? "1.6.4"));

      it("needs an account to send, and names a 401 without the key", async () => {
        const reader = await library.connect(undefined, atlas.addresses);
        await refusal("SIGNER_REQUIRED", () => reader.bond(1n));
        proxy.traits.status = 401;
        const error = await reader.getBond(module).catch((thrown: unknown) => thrown);
        proxy.traits.status = undefined;
        expect(error).to.have.property("code", "NODE_REFUSED");
        expect(inspect([error, reader.addresses], { depth: 9 }))
          .to.include("401")
          .and.not.include(API_KEY);
      });
    });
  }

  it("sends through a browser's wallet in viem only on the right chain, and passes on its user's refusal", async () => {
    let [chainId, refuses] = ["0x1", true];
    const request = async ({ method, params = [] }: { method: string; params?: unknown[] }) => {
      if (refuses && method === "eth_sendTransaction") throw Object.assign(new Error("User denied"), { code: 4001 });
      return method === "eth_chainId" ? chainId : node.provider.send(method, params);
    };
    const walletClient = createWalletClient({
      account: atlas.accounts.user.address as Hex,
      transport: custom({ request }),
    });
    const client = await viem.connectAtlas(
      { publicClient: createPublicClient({ transport: http(node.rpcUrl) }), walletClient },
      { module },
    );
    await refusal("WRONG_CHAIN", () => client.bond(1n));
    chainId = "0x7a69";
    expect(await client.bond(1n).catch((error) => error)).to.have.property("name", "UserRejectedRequestError");
    refuses = false;
    expect((await client.bond(1n)).status).to.equal("success");
  });
});
