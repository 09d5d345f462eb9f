import { readFile } from "node:fs/promises";
import { createProvider } from "hardhat/internal/core/providers/construction";
import { HttpProvider } from "hardhat/internal/core/providers/http";
import { JsonRpcServer } from "hardhat/internal/hardhat-network/jsonrpc/server";
import { HARDHAT_NETWORK_NAME } from "hardhat/plugins";
import type { BuildInfo, EthereumProvider, HardhatRuntimeEnvironment } from "hardhat/types";
import type { ChainEngine } from "../../node";
import { addCallTracer } from "./tracing";

const REMOTE_TIMEOUT_MS = 20_000;

/** Hardhat 2's chains and server. It has no public way to start a second network, or one with another chain id. */
export function createEngine({ config, artifacts }: HardhatRuntimeEnvironment): ChainEngine {
  const own = config.networks.hardhat;
  const { forking } = own;
  return {
    configured: {
      chainId: own.chainId,
      forking: forking?.enabled
        ? { url: forking.url, block: forking.blockNumber, httpHeaders: forking.httpHeaders }
        : undefined,
    },
    reach: ({ url, httpHeaders }) => new HttpProvider(url, "fork", httpHeaders, REMOTE_TIMEOUT_MS),
    async simulate(chainId, fork) {
      const hardhat = {
        ...own,
        chainId,
        forking: fork && { enabled: true, url: fork.url, blockNumber: fork.block },
        // Atlas is set up one transaction after another. The config's way of mining starts once it is served.
        mining: { ...own.mining, auto: true },
      };
      const paths = { ...config.paths, cache: fork?.cache ?? config.paths.cache };
      const changed = { ...config, paths, networks: { ...config.networks, hardhat } };
      const provider = await createProvider(changed, HARDHAT_NETWORK_NAME);
      addCallTracer(provider);
      return {
        provider,
        async serve() {
          // Only clients have a use for Solidity stack traces, and loading what they need can take seconds.
          for (const file of await artifacts.getBuildInfoPaths()) await addBuild(provider, file).catch(() => undefined);
          await provider.send("evm_setAutomine", [own.mining.auto]);
          const server = new JsonRpcServer({ hostname: "127.0.0.1", port: 0, provider });
          return { port: (await server.listen()).port, close: server.close };
        },
      };
    },
  };
}

async function addBuild(provider: EthereumProvider, file: string): Promise<void> {
  const { solcVersion, input, output } = JSON.parse(await readFile(file, "utf8")) as BuildInfo;
  await provider.send("hardhat_addCompilationResult", [solcVersion, input, output]);
}
