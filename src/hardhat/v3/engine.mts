import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import type { EdrNetworkConfig, EdrNetworkUserConfig } from "hardhat/types/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NetworkConnection } from "hardhat/types/network";
import type { ChainEngine, Remote } from "../../node/index.js";

const REMOTE_TIMEOUT_MS = 20_000;

/** Hardhat 3's chains and server. Each gets an environment of its own, because a fork's cache folder belongs to one. */
export async function createEngine({ config, userConfig }: HardhatRuntimeEnvironment): Promise<ChainEngine> {
  const name = config.networks.default.type === "http" ? "node" : "default";
  const { chainId, forking, mining } = config.networks[name] as EdrNetworkConfig;
  const own = userConfig.networks?.[name] as EdrNetworkUserConfig | undefined;
  const block = forking?.blockNumber === undefined ? undefined : Number(forking.blockNumber);

  async function connectTo({ url, httpHeaders }: Remote): Promise<NetworkConnection> {
    const remote = { type: "http", url, httpHeaders, timeout: REMOTE_TIMEOUT_MS } as const;
    return (await createHardhatRuntimeEnvironment({ networks: { remote } }, {}, config.paths.root)).network.create(
      "remote",
    );
  }

  return {
    configured: {
      chainId,
      forking: forking?.enabled
        ? { url: await forking.url.getUrl(), block, httpHeaders: forking.httpHeaders }
        : undefined,
    },
    reach(remote) {
      const connection = connectTo(remote);
      return { request: async (call): Promise<unknown> => (await connection).provider.request(call) };
    },
    async simulate(id, fork) {
      const local: EdrNetworkUserConfig = {
        ...own,
        type: "edr-simulated",
        chainId: id,
        forking: fork && { url: fork.url, blockNumber: fork.block },
        // Atlas is set up one transaction after another. The config's way of mining starts once it is served.
        mining: { ...own?.mining, auto: true },
      };
      const paths = { ...userConfig.paths, cache: fork?.cache ?? config.paths.cache };
      const hre = await createHardhatRuntimeEnvironment(
        { ...userConfig, paths, networks: { local } },
        {},
        config.paths.root,
      );

      // A server makes a connection of its own, and this is the one public way to get hold of it.
      let provider!: NetworkConnection["provider"];
      hre.hooks.registerHandlers("network", {
        async newConnection(context, next) {
          const connection = await next(context);
          provider = connection.provider;
          return connection;
        },
      });
      const server = await hre.network.createServer("local", "127.0.0.1", 0);
      return {
        provider,
        async serve() {
          await provider.request({ method: "evm_setAutomine", params: [mining.auto] });
          return { port: (await server.listen()).port, close: () => server.close() };
        },
      };
    },
  };
}
