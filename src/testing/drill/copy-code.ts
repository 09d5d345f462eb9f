import type { DevProvider } from "../accounts";

/** Gives an address the code of another, and leaves its storage and balance as they are. */
export async function copyCode(provider: DevProvider, from: string, to: string): Promise<void> {
  await provider.send("hardhat_setCode", [to, await provider.send("eth_getCode", [from, "latest"])]);
}
