import { ethers, network } from "hardhat";
import { createPublicClient, custom } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import type { Eip1193 } from "../../src/chain/transport";
import { prepareUserOperation } from "../../src/core";
import { KNOWN_DEPLOYMENTS, type KnownDeployment } from "../../src/protocol/address-book";
import { atlasFixture } from "../../src/testing";
import { connectAtlas } from "../../src/viem";
import { countingProvider } from "./pages";

const CHAIN_ID = 31_337;

/** The methods of each round trip from nothing to a signed operation, with the local runtime put in the address book. */
export async function tripsToFirstSignature(): Promise<{ core: string[][]; client: string[][] }> {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const account = privateKeyToAccount(generatePrivateKey());
  const request = {
    from: account.address,
    module: await (await atlas.mockModule()).getAddress(),
    call: { to: account.address },
  };
  // The client takes its chain id from the domain, so this makes it count as a public chain.
  const upstream: Eip1193 = {
    async request(call) {
      const answer = await network.provider.request(call);
      const isDomain = JSON.stringify(call.params ?? []).includes('"0x84b0196e"');
      return isDomain ? (answer as string).replace(`00${CHAIN_ID.toString(16)}`, "067932") : answer;
    },
  };
  const [core, client] = [countingProvider(upstream), countingProvider(upstream)];
  const book = KNOWN_DEPLOYMENTS as KnownDeployment[];
  book.push({ ...atlas.addresses, chainId: CHAIN_ID, name: "local", release: atlas.client.release });
  try {
    await prepareUserOperation(core, request);
    const connected = await connectAtlas({ publicClient: createPublicClient({ transport: custom(client) }) });
    await connected.signUserOperation(await connected.buildUserOperation({ ...request, deadline: 1_000_000 }), account);
    return { core: core.trips, client: client.trips };
  } finally {
    book.pop();
  }
}
