// What only a development node does. anvil answers to Hardhat's names too.
import { toQuantity } from "../base/bigint";
import type { Rpc } from "./ports";
import { getCode } from "./reads";

/** Replaces an address's code, and leaves its storage and balance as they are. */
export async function setCode(rpc: Rpc, address: string, code: string): Promise<void> {
  await rpc.request("hardhat_setCode", [address, code]);
}

/** Gives an address the code of another. */
export async function copyCode(rpc: Rpc, from: string, to: string): Promise<void> {
  await setCode(rpc, to, await getCode(rpc, from));
}

/** Replaces an address's balance of the native token. */
export async function setBalance(rpc: Rpc, address: string, balance: bigint): Promise<void> {
  await rpc.request("hardhat_setBalance", [address, toQuantity(balance)]);
}

/** Mines one block. */
export async function mineBlock(rpc: Rpc): Promise<void> {
  await rpc.request("evm_mine");
}

/** Lets time pass, and blocks too where that is free: Hardhat skips empty blocks, and anvil would mine each. */
export async function skipAhead(rpc: Rpc, seconds: number, blocks: number): Promise<void> {
  const isAnvil = /anvil/i.test(await rpc.request<string>("web3_clientVersion"));
  // An OP Stack header carries the fee's parameters. Hardhat leaves them out of skipped blocks, and then aborts the process.
  const { extraData } = await rpc.request<{ extraData: string }>("eth_getBlockByNumber", ["latest", false]);
  const isOpStack = /^0x0[\da-f]{17,}$/.test(extraData);
  await rpc.request("evm_increaseTime", [seconds]);
  await rpc.request("hardhat_mine", [toQuantity(isAnvil || isOpStack ? 1 : blocks)]);
}

/** Takes a snapshot, and gives the function that reverts to it. That gives false if the snapshot is gone. */
export async function takeSnapshot(rpc: Rpc): Promise<() => Promise<boolean>> {
  const snapshot = await rpc.request("evm_snapshot");
  return () => rpc.request<boolean>("evm_revert", [snapshot]);
}

/** The slots of a contract that a transaction changed, which has to be alone in its block. */
export async function getChangedSlots(
  rpc: Rpc,
  { hash, block }: { hash: string; block: number },
  address: string,
): Promise<string[]> {
  const { structLogs } = await rpc.request<{ structLogs: { op: string; stack: string[] }[] }>(
    "debug_traceTransaction",
    [hash, { disableMemory: true, disableStorage: true }],
  );
  const written = structLogs
    .filter(({ op }) => op === "SSTORE")
    .map(({ stack }) => `0x${stack.at(-1)!.replace(/^0x/, "").padStart(64, "0")}`);
  const changed: string[] = [];
  for (const slot of new Set(written)) {
    const read = (at: number): Promise<string> => rpc.request("eth_getStorageAt", [address, slot, toQuantity(at)]);
    if ((await read(block - 1)) !== (await read(block))) changed.push(slot);
  }
  return changed;
}
