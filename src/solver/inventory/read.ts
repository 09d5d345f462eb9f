import { Interface, type Provider, toQuantity, ZeroAddress } from "ethers";
import { AtlasError } from "../../base/errors";
import { latestBlock } from "../../sdk/chain";
import type { Venue } from "../venue";
import type { Place, ReadBalance } from "./types";

const ERC20 = new Interface(["function balanceOf(address) view returns (uint256)"]);

/** Reads pockets through a venue, and other balances from the chains. */
export function balanceReader(chains: Record<number, Provider>, venue?: Pick<Venue, "balanceOf">): ReadBalance {
  return async (place, block) => {
    if (place.pocket !== undefined) {
      if (venue?.balanceOf) return venue.balanceOf(place);
      throw new AtlasError(
        "INVALID_CONFIG",
        `No venue reads the pocket ${place.pocket}.`,
        "Give its venue a balanceOf.",
      );
    }
    const provider = chains[place.chainId] as Provider | undefined;
    if (!provider) {
      throw new AtlasError(
        "INVALID_CONFIG",
        `Chain ${place.chainId} has no provider.`,
        "Add it to the engine's chains.",
      );
    }
    if (block === undefined) return readAt(provider, place, "latest");
    const latest = await latestBlock(provider);
    if (latest >= block) return readAt(provider, place, toQuantity(latest));
    throw new AtlasError(
      "NODE_LAGGING",
      `The node of chain ${place.chainId} is at block ${latest}, before a settlement in block ${block}.`,
      "Its funds stay set aside until the node has caught up.",
    );
  };
}

async function readAt(provider: Provider, place: Place, blockTag: string): Promise<bigint> {
  const [account, to] = [place.account.toLowerCase(), place.token.toLowerCase()];
  const call = to === ZeroAddress ? undefined : { to, data: ERC20.encodeFunctionData("balanceOf", [account]) };
  // ethers repeats an answer for 250 ms, which could be the balance from before a settlement.
  const rpc = provider as { send?(method: string, params: unknown[]): Promise<string> };
  if (!call)
    return BigInt(await (rpc.send?.("eth_getBalance", [account, blockTag]) ?? provider.getBalance(account, blockTag)));
  const answer = await (rpc.send?.("eth_call", [call, blockTag]) ?? provider.call({ ...call, blockTag }));
  return ERC20.decodeFunctionResult("balanceOf", answer)[0] as bigint;
}
