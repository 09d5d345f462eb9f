import { Interface, ZeroAddress } from "ethers";
import { AtlasError } from "../../base/errors";
import { call } from "../../chain/call";
import type { Rpc } from "../../chain/ports";
import { type BlockTag, getBalance, getBlockNumber } from "../../chain/reads";
import type { Venue } from "../venue";
import type { Place, ReadBalance } from "./types";

const ERC20 = new Interface(["function balanceOf(address) view returns (uint256)"]);

/** Reads pockets through a venue, and other balances from the chains. */
export function balanceReader(chains: Record<number, Rpc | undefined>, venue?: Pick<Venue, "balanceOf">): ReadBalance {
  return async (place, block) => {
    const { chainId, pocket } = place;
    if (pocket !== undefined) {
      if (venue?.balanceOf) return venue.balanceOf(place);
      throw new AtlasError("INVALID_CONFIG", `No venue reads the pocket ${pocket}.`, "Give its venue a balanceOf.");
    }
    const rpc = chains[chainId];
    if (!rpc) {
      throw new AtlasError("INVALID_CONFIG", `Chain ${chainId} has no provider.`, "Add it to the engine's chains.");
    }
    if (block === undefined) return readAt(rpc, place, "latest");
    const latest = await getBlockNumber(rpc);
    if (latest >= block) return readAt(rpc, place, latest);
    throw new AtlasError(
      "NODE_LAGGING",
      `The node of chain ${chainId} is at block ${latest}, before a settlement in block ${block}.`,
      "Its funds stay set aside until the node has caught up.",
    );
  };
}

async function readAt(rpc: Rpc, place: Place, block: BlockTag): Promise<bigint> {
  const account = place.account.toLowerCase();
  const token = place.token.toLowerCase();
  if (token === ZeroAddress) return getBalance(rpc, account, block);
  const request = { to: token, data: ERC20.encodeFunctionData("balanceOf", [account]) };
  const { reverted, data } = await call(rpc, request, { block });
  if (!reverted && data.length >= 66) return BigInt(data.slice(0, 66));
  const summary = `${token} gives no balance on chain ${place.chainId}.`;
  throw new AtlasError("INVALID_ARGUMENT", summary, "Check that it is an ERC-20 on that chain.");
}
