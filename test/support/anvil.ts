import { spawn } from "node:child_process";
import { once } from "node:events";
import { HDNodeWallet, JsonRpcProvider, Wallet } from "ethers";

const MNEMONIC = "test test test test test test test test test test test junk";
const START_LIMIT_MS = 60_000;

export interface AnvilOptions {
  /** Default: 31337. */
  chainId?: number;
  /** Default: anvil's latest. */
  hardfork?: string;
  /** Further arguments, such as `["--no-mining"]`. */
  args?: string[];
}

export interface Anvil {
  url: string;
  pid: number;
  /** With the request cache that users get, but quicker polling. */
  provider: JsonRpcProvider;
  /** One of the node's ten funded accounts, signing for itself. */
  wallet(index: number): Wallet;
  stop(): Promise<void>;
}

/** Starts anvil on a free loopback port. Call `stop` in an `after` hook. */
export async function startAnvil({ chainId = 31_337, hardfork, args = [] }: AnvilOptions = {}): Promise<Anvil> {
  const settings = ["--host", "127.0.0.1", "--port", "0", "--chain-id", String(chainId), "--mnemonic", MNEMONIC];
  const child = spawn(binary(), [...settings, ...(hardfork ? ["--hardfork", hardfork] : []), ...args]);
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  child.once("exit", () => process.off("exit", kill));

  const url = await new Promise<string>((resolve, reject) => {
    const timer = setTimeout(kill, START_LIMIT_MS).unref();
    let output = "";
    const read = (chunk: Buffer) => {
      output += chunk.toString();
      const address = /Listening on (127\.0\.0\.1:\d+)\r?\n/.exec(output)?.[1];
      if (!address) return;
      clearTimeout(timer);
      // anvil logs every request, and stalls once a pipe is full.
      for (const stream of [child.stdout, child.stderr]) stream.off("data", read).resume();
      resolve(`http://${address}`);
    };
    for (const stream of [child.stdout, child.stderr]) stream.on("data", read);
    child.once("error", reject);
    child.once("close", () => reject(new Error(`anvil ended before it listened:\n${output}`)));
  });

  const provider = new JsonRpcProvider(url, chainId, { staticNetwork: true, pollingInterval: 50 });
  const accounts = HDNodeWallet.fromPhrase(MNEMONIC, undefined, "m/44'/60'/0'/0");
  return {
    url,
    pid: child.pid!,
    provider,
    wallet: (index) => new Wallet(accounts.deriveChild(index).privateKey, provider),
    async stop() {
      provider.destroy();
      if (kill()) await once(child, "exit");
    },
  };
}

// The package's own launcher is a second process, and killing it would leave the node running.
function binary(): string {
  const arch = process.arch === "x64" ? "amd64" : process.arch;
  const file = process.platform === "win32" ? "anvil.exe" : "anvil";
  return require.resolve(`@foundry-rs/anvil-${process.platform}-${arch}/bin/${file}`);
}
