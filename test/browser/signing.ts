// Run by `npm run test:browser`. Its name keeps it out of `npm test`, which needs no browser.
import { once } from "node:events";
import { cpSync } from "node:fs";
import { createServer, type IncomingMessage, type Server } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { ethers, network } from "hardhat";
import type * as Core from "../../src/core";
import { atlasFixture } from "../../src/testing";
import { MinimalModule__factory } from "../../typechain-types";
import { unpackPackage } from "../support/packed";
import { requireReal } from "../support/real";
import { emptyFolder } from "../support/scratch";
import { launchChromium } from "./chromium";

// Above what a JSON number holds exactly.
const BID = 2n ** 53n + 1n;
const HOST = "127.0.0.1";

/** A chain with a module, and a backend that runs an auction for each operation that is posted to it. */
async function startApp(root: string) {
  const { parseOperation } = createRequire(path.join(root, "backend.js"))("hardhat-atlas/core") as typeof Core;
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const module = await atlas.deployModule(new MinimalModule__factory());
  const [solver, token] = [await atlas.mockSolver(), await atlas.deployToken()];
  const call = await token.mint.populateTransaction(atlas.accounts.user, 1n);

  async function answer(request: IncomingMessage): Promise<string> {
    if (request.url === "/offer") return JSON.stringify({ module: module.target, call });
    const userOp = parseOperation(await text(request), "UserOperation");
    const bundle = await atlas.buildBundle({ module, call, userOp, solvers: [solver.bid(BID)] });
    return (await atlas.client.connect(atlas.accounts.bundler).sendMetacall(bundle)).status;
  }
  const backend = createServer(async (request, response) => response.end(await answer(request).catch(String)));
  await once(backend.listen(0, HOST), "listening");
  return { atlas, token, backend, user: atlas.accounts.user.address };
}

const urlOf = (server: Server) => `http://${HOST}:${(server.address() as AddressInfo).port}`;

async function servePage(root: string, mode: "build" | "dev", backend: Server) {
  const vite = requireReal("vite");
  const server = { host: HOST, port: 0, proxy: { "/offer": urlOf(backend), "/operations": urlOf(backend) } };
  const config = { root, configFile: false, logLevel: "error", server, preview: server };
  if (mode === "dev") return (await vite.createServer(config)).listen();
  await vite.build(config);
  return vite.preview(config);
}

describe("a Vite page in Chromium, with the packed hardhat-atlas/core", () => {
  let root: string;
  let app: Awaited<ReturnType<typeof startApp>>;
  let browser: Awaited<ReturnType<typeof launchChromium>>;

  before(async () => {
    browser = await launchChromium();
    root = emptyFolder();
    cpSync(path.join(__dirname, "page"), root, { recursive: true });
    unpackPackage(root);
    app = await startApp(root);
  });
  after(async () => {
    await browser?.close();
    app?.backend.close();
  });

  for (const mode of ["build", "dev"] as const) {
    it(`signs through an EIP-1193 provider, posts JSON, and wins, under vite ${mode}`, async () => {
      const { atlas, token, backend, user } = app;
      const [ether, minted] = [await atlas.balanceOf(user), await token.balanceOf(user)];
      const [methods, errors]: string[][] = [[], []];
      const [server, page] = [await servePage(root, mode, backend), await browser.newPage()];
      try {
        page.setDefaultTimeout(300_000);
        page.on("pageerror", (error: Error) => errors.push(error.message));
        // The node stands in for a wallet extension. As with one, only JSON passes between it and the page.
        await page.exposeFunction("wallet", async (json: string) => {
          const request = JSON.parse(json);
          methods.push(request.method);
          return request.method === "eth_requestAccounts" ? [user] : network.provider.request(request);
        });
        await page.addInitScript("window.ethereum = { request: (call) => window.wallet(JSON.stringify(call)) };");

        await page.goto(urlOf(server.httpServer));
        expect(errors).to.deep.equal([]);
        await page.click("button");

        expect(await page.locator("output:not(:empty)").textContent()).to.equal("won");
      } finally {
        await page.close();
        await server.close();
      }
      expect(errors).to.deep.equal([]);
      expect(methods.filter((method) => /sign|send/i.test(method))).to.deep.equal(["eth_signTypedData_v4"]);
      expect(await token.balanceOf(user)).to.equal(minted + 1n);
      expect(await atlas.balanceOf(user)).to.equal(ether + BID);
    });
  }
});
