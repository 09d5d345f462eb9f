import { AbiCoder } from "ethers";
import { AtlasError } from "../base/errors";
import type { Pool, Route } from "./types";

/** In the order of `SwapRoute.Kind`. */
const KINDS: Pool["kind"][] = ["uniswap-v2", "uniswap-v3", "adapter"];

/** A route as the bytes that the Solidity library `SwapRoute` carries out. */
export function encodeRoute(route: Pick<Route, "hops">): string {
  const coder = AbiCoder.defaultAbiCoder();
  const hops = route.hops.map(({ pool, tokenOut, source }) => {
    if (!pool) {
      throw new AtlasError(
        "INVALID_ARGUMENT",
        `The route cannot be encoded, because the quote from ${source} names no pool.`,
        "Give that source's quotes a pool of the kind adapter, or carry the route out yourself.",
      );
    }
    const data =
      pool.kind === "uniswap-v2" ? coder.encode(["uint16"], [pool.feeBps]) : pool.kind === "adapter" ? pool.data : "0x";
    return [KINDS.indexOf(pool.kind), pool.address, tokenOut, data];
  });
  return coder.encode(["(uint8,address,address,bytes)[]"], [hops]);
}
