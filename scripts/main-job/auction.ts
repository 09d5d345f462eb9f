import { JsonRpcProvider, MaxUint256, parseEther, toQuantity } from "ethers";
import { TestRouter__factory, TestToken__factory } from "../../src/generated";
import { connectAtlas } from "../../src/sdk";
import { BotProcess } from "../demo/bot-process";
import { type Project, startNode } from "../project";
import { configure } from "./configure";
import type { LocalBase } from "./local-base";

/** Runs a Hardhat command, and gives its standard output. It throws if the command fails. */
export type Hardhat = (...args: string[]) => Promise<string>;

const SOLD = parseEther("10");
/** The auction closes with its one bid, so this is only a limit. */
const AUCTION_MS = 120_000;

/**
 * Deploys the project's `backrun` module and `arbitrage` solver on a fork that `atlas:node` serves, starts the solver's
 * bot, and auctions a swap. Gives what `atlas:explain` says of it.
 */
export async function auctionOnFork(
  project: Project,
  base: LocalBase,
  names: { module: string; solver: string },
  hardhat: Hardhat,
): Promise<string> {
  await configure(project, base);
  const node = await startNode(project, "--fork", base.url, "--gateway-port", "0");
  let bot: BotProcess | undefined;
  try {
    await configure(project, base, { localhost: node.url });
    const deploy = async (...args: string[]): Promise<string> =>
      (JSON.parse(await hardhat("atlas:deploy", ...args, "--network", "localhost", "--json")) as { address: string })
        .address;
    const [{ router, pool, otherPool }, key] = [base.exchange, base.wallet(5)];
    const module = await deploy(names.module, router);
    const solver = await deploy(names.solver, "--bidder", key.address, "--bond", "1");

    const loader = project.major === 2 ? ["-r", "ts-node/register/transpile-only"] : ["--experimental-strip-types"];
    bot = new BotProcess([project.command("hardhat")[0], ...loader, `bots/${names.solver}.ts`], project.root, {
      ...{ RPC_URL: node.url, GATEWAY_URL: node.gateway!.url, MODULES: module, SOLVERS: solver },
      ...{ POOL: pool, OTHER_POOL: otherPool },
      ...{ PRIVATE_KEYS: key.privateKey, SEND: "true", AUCTION_MS: String(AUCTION_MS) },
    });
    await bot.logged("feed.subscribed");
    const hash = await auctionSwap(base, node.url, node.gateway!.httpUrl, module).catch((cause: unknown) => {
      throw new Error(`The auction failed. The bot logged:\n${bot!.output}`, { cause });
    });
    return await hardhat("atlas:explain", hash, "--network", "localhost");
  } finally {
    await bot?.stop();
    await node.stop();
  }
}

/** Does what an app would: has a user sign a swap, and hands it to the gateway. Gives the metacall's hash. */
async function auctionSwap(base: LocalBase, nodeUrl: string, gatewayUrl: string, module: string): Promise<string> {
  const provider = new JsonRpcProvider(nodeUrl, undefined, { cacheTimeout: -1, pollingInterval: 50 });
  const gateway = new JsonRpcProvider(gatewayUrl, 1, { staticNetwork: true });
  try {
    const user = await provider.getSigner(1);
    const token = TestToken__factory.connect(base.exchange.token, user);
    await (await token.mint(user, SOLD)).wait();
    await (await token.approve(base.atlas.atlas, SOLD)).wait();
    const { swapExactTokensForTokens: swap } = TestRouter__factory.connect(base.exchange.router, user);
    const call = await swap.populateTransaction(SOLD, 1n, [token, base.weth], user, MaxUint256);

    const client = await connectAtlas(provider, base.atlas);
    const userOp = await client.signUserOperation(await client.buildUserOperation({ from: user, module, call }), user);
    const fields = Object.entries(userOp) as [string, string | number | bigint][];
    const userOperation = Object.fromEntries(
      fields.map(([name, value]) => [name, typeof value === "string" ? value : toQuantity(value)]),
    );
    const opening = { userOperation, bids: 1, auctionMs: AUCTION_MS };
    const { auctionId } = (await gateway.send("gateway_openAuction", [opening])) as { auctionId: string };
    const outcome = (await gateway.send("gateway_getAuction", [{ auctionId, wait: true }])) as Record<string, string>;
    if (outcome.status !== "won") throw new Error(`Nobody won: ${JSON.stringify(outcome)}`);
    return outcome.transactionHash;
  } finally {
    provider.destroy();
    gateway.destroy();
  }
}
