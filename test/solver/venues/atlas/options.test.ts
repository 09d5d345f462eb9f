import { inspect } from "node:util";
import { expect } from "chai";
import { JsonRpcProvider, type Signer, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { deployAtlas } from "../../../../src/sdk";
import { atlasOptionsFromEnv, atlasVenue, type AtlasVenueOptions, SolverEngine } from "../../../../src/solver";
import { type AtlasFixture, atlasFixture } from "../../../../src/testing";
import { DirectSolver__factory, MockModule__factory } from "../../../../typechain-types";
import { startAnvil } from "../../../support/anvil";
import { startAtlasBot } from "../../../support/atlas-bot";
import { refusal } from "../../../support/refusal";
import { scriptedGateway, URL_KEY } from "../../../support/scripted-gateway";

describe("the options of atlasVenue", () => {
  const { address, privateKey } = Wallet.createRandom();
  let atlas: AtlasFixture;
  let options: AtlasVenueOptions, gateway: Awaited<ReturnType<typeof scriptedGateway>>;

  before(async () => {
    atlas = await atlasFixture(ethers);
    const [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
    const bidders = [{ signer: solver.owner, contract: solver.address }];
    gateway = await scriptedGateway();
    options = { url: gateway.url, client: atlas.client, modules: [String(module.target)], bidders };
  });
  after(() => gateway.close());

  it("are refused by name, and never by value", async () => {
    const mistakes = {
      url: gateway.url.replace("ws", "http"),
      client: Promise.resolve(options.client),
      modules: [privateKey],
      bidders: [{ signer: privateKey, contract: address }],
      auctionMs: 0,
      pingMs: 2 ** 31,
      signers: [],
    };
    for (const [name, value] of Object.entries(mistakes)) {
      const message = await refusal("INVALID_CONFIG", () => atlasVenue({ ...options, [name]: value }));
      expect(message.split("\n")[0]).to.include(name).and.not.include(privateKey).and.not.include(URL_KEY);
    }
    expect(inspect(atlasVenue(options), { depth: 9, showHidden: true })).not.to.include(URL_KEY);
  });

  it("are checked against the chain at the start", async () => {
    const start = (changes: Partial<AtlasVenueOptions>) => () =>
      new SolverEngine({ log: false }).add(atlasVenue({ ...options, ...changes }), () => undefined).start();
    const [bidder] = options.bidders;

    await refusal("NOT_A_MODULE", start({ modules: [address] }));
    expect(await refusal("INVALID_CONFIG", start({ bidders: [{ ...bidder, contract: address }] }))).to.include(address);
    expect(await refusal("INVALID_CONFIG", start({ bidders: [bidder, bidder] }))).to.include("twice");
  });

  it("are refused at the start if the solver would refuse every bid", async () => {
    const solver = await atlas.deploySolver(new DirectSolver__factory());
    const foreign = await new DirectSolver__factory(solver.owner).deploy(
      atlas.weth,
      atlas.addresses.sorter!,
      solver.owner,
    );
    const start = (signer: Signer, contract: string) => () =>
      new SolverEngine({ log: false })
        .add(atlasVenue({ ...options, bidders: [{ signer, contract }] }), () => undefined)
        .start();

    expect(await refusal("INVALID_CONFIG", start(new Wallet(privateKey), solver.address)))
      .to.include(`signed by ${address}`)
      .and.include(`its owner, ${solver.owner.address}, calls setBidder`);
    expect(await refusal("INVALID_CONFIG", start(solver.owner, await foreign.getAddress()))).to.include(
      `from the Atlas at ${atlas.addresses.atlas}`,
    );
  });

  it("log a signer that has no bond", async () => {
    const solvers = [await atlas.mockSolver(), await atlas.mockSolver({ bond: 0n })];
    const { engine, records } = await startAtlasBot(atlas, {
      url: gateway.url,
      module: { target: options.modules[0] },
      solvers,
    });
    await engine.stop();
    expect(records.filter(({ event }) => event === "bond.empty").map(({ account }) => account)).to.deep.equal([
      solvers[1].owner.address,
    ]);
  });

  it("take Atlas from the modules before the address book, and give one solver to several keys", async () => {
    const node = await startAnvil({ chainId: 143 });
    const provider = new JsonRpcProvider(node.url, 143, { staticNetwork: true, cacheTimeout: -1 });
    try {
      const signer = await provider.getSigner();
      const deployModule = async () => {
        const { atlas: there } = (await deployAtlas(signer)).addresses;
        return [there, await (await new MockModule__factory(signer).deploy(there, 0, ZeroAddress)).getAddress()];
      };
      const [[first, module], [second, foreign]] = [await deployModule(), await deployModule()];
      const keys = `${privateKey},${Wallet.createRandom().privateKey}`;
      const env = { RPC_URL: node.url, GATEWAY_URL: gateway.url, SOLVERS: address, PRIVATE_KEYS: keys };

      const { client, bidders } = await atlasOptionsFromEnv({ ...env, MODULES: module });
      expect(client.addresses.atlas).to.equal(first);
      expect(bidders.map(({ contract }) => contract)).to.deep.equal([address, address]);
      for (const changes of [{ MODULES: `${module},${foreign}` }, { MODULES: module, ATLAS: second }]) {
        expect(await refusal("INVALID_CONFIG", () => atlasOptionsFromEnv({ ...env, ...changes }))).to.include(first);
      }
      await refusal("NOT_A_MODULE", () => atlasOptionsFromEnv({ ...env, MODULES: address }));
    } finally {
      provider.destroy();
      await node.stop();
    }
  });

  it("come from the environment with errors that name a variable, and show none", async () => {
    const urls = { RPC_URL: gateway.url.replace("ws", "http"), GATEWAY_URL: gateway.url };
    const env = { ...urls, MODULES: ` ${address}, ${address}\r`, SOLVERS: address, PRIVATE_KEYS: privateKey.slice(2) };
    const mistakes = [
      ...Object.keys(env).map((name) => [name, undefined]),
      ...[...Object.keys(env), "ATLAS", "AUCTION_MS"].flatMap((name) => [
        [name, `${privateKey}0`],
        [name, ","],
      ]),
      ["SOLVERS", `${address},${address}`],
    ];
    for (const [name, value] of mistakes) {
      const message = await refusal("INVALID_CONFIG", () => atlasOptionsFromEnv({ ...env, [name!]: value }));
      expect(message).to.include(name).and.not.include(privateKey.slice(2));
    }
    gateway.close();
    expect(await refusal("NETWORK_UNREACHABLE", () => atlasOptionsFromEnv(env))).not.to.include(URL_KEY);
  });
});
