// What a front end pays for the package: the size of pages that Vite builds from dist/, and its round trips to a node.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";
import type { Eip1193 } from "../../src/chain/transport";

const ROOT = path.join(__dirname, "..", "..");
const REQUEST = "{ from: window.user, module: window.module, call: window.call }";
const USE_CLIENT = `const userOp = await atlas.buildUserOperation(${REQUEST}); window.signed = await atlas.signUserOperation(userOp, signer);`;
const VIEM = `import { createPublicClient, createWalletClient, custom } from "viem";
  const publicClient = createPublicClient({ transport: custom(window.ethereum) });
  const signer = createWalletClient({ account: window.user, transport: custom(window.ethereum) }); window.clients = [publicClient, signer];`;
const ETHERS = `import { BrowserProvider, Contract } from "ethers";
  const signer = await new BrowserProvider(window.ethereum).getSigner(); window.token = new Contract(window.address, [], signer);`;

/** Pages that use each entry point, and the two that use only the client library. */
export const PAGES = {
  core: `import { hashOperation, prepareUserOperation, serializeOperation } from "hardhat-atlas/core";
    const { userOp, domain } = await prepareUserOperation(window.ethereum, ${REQUEST});
    window.posted = [hashOperation(domain, userOp), serializeOperation(userOp)];`,
  submit: `import { getTypedData, prepareUserOperation, serializeTypedData, submitOperation } from "hardhat-atlas/core";
    const { userOp, domain } = await prepareUserOperation(window.ethereum, ${REQUEST});
    const signature = await window.sign(serializeTypedData(getTypedData(domain, userOp)));
    window.posted = await submitOperation(window.url, { userOp: { ...userOp, signature }, chainId: domain.chainId });`,
  viemAlone: VIEM,
  viem: `${VIEM} import { connectAtlas } from "hardhat-atlas/viem"; const atlas = await connectAtlas({ publicClient }); ${USE_CLIENT}`,
  ethersAlone: ETHERS,
  ethers: `${ETHERS} import { connectAtlas } from "hardhat-atlas/sdk"; const atlas = await connectAtlas(signer); ${USE_CLIENT}`,
};

interface Chunk {
  fileName: string;
  code: string;
  isEntry: boolean;
  imports: string[];
}

/** The gzipped bytes that a page loads at its start, and the bytes and code of its whole build, lazy chunks included. */
export async function buildPage(source: string): Promise<{ bytes: number; allBytes: number; code: string }> {
  const folder = mkdtempSync(path.join(os.tmpdir(), "hardhat-atlas-page-"));
  try {
    mkdirSync(path.join(folder, "node_modules"));
    const links = {
      "hardhat-atlas": ROOT,
      viem: path.join(ROOT, "node_modules/viem"),
      ethers: path.join(ROOT, "node_modules/ethers"),
    };
    for (const [name, target] of Object.entries(links))
      symlinkSync(target, path.join(folder, "node_modules", name), "junction");
    const input = path.join(folder, "main.js");
    writeFileSync(input, source);
    const vite = createRequire(path.join(ROOT, "test/real/package.json"))("vite") as {
      build(config: object): Promise<{ output: Chunk[] }>;
    };
    const build = { write: false, modulePreload: false, rollupOptions: { input } };
    const { output } = await vite.build({ root: folder, configFile: false, logLevel: "error", build });
    const loaded = new Set(output.filter(({ isEntry }) => isEntry));
    for (const { imports } of loaded)
      output.filter(({ fileName }) => imports.includes(fileName)).forEach((chunk) => loaded.add(chunk));
    const bytes = [...loaded].reduce((sum, { code }) => sum + gzipSync(code).length, 0);
    return {
      bytes,
      allBytes: output.reduce((sum, { code }) => sum + gzipSync(code).length, 0),
      code: output.map(({ code }) => code).join(""),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * A provider that counts round trips: it answers all waiting requests together, once no new one has come for a while.
 * The wait is in turns of the event loop, so the count does not depend on the machine's load.
 */
export function countingProvider(upstream: Eip1193): Eip1193 & { trips: string[][] } {
  const trips: string[][] = [];
  const waiting: { call: Parameters<Eip1193["request"]>[0]; settle: (answer: Promise<unknown>) => void }[] = [];
  async function serve(): Promise<void> {
    for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
    const batch = waiting.splice(0);
    trips.push(batch.map(({ call }) => call.method));
    const answers = batch.map(({ call }) => upstream.request(call));
    await Promise.allSettled(answers);
    batch.forEach(({ settle }, index) => settle(answers[index]));
  }
  return {
    trips,
    request: (call) =>
      new Promise((settle) => {
        if (waiting.push({ call, settle }) === 1) void serve();
      }),
  };
}
