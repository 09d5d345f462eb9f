import { AtlasError } from "../../base/errors";
import type { DevProvider } from "../accounts";

/** Runs an action and undoes what it did to the chain. Earlier snapshots, such as `loadFixture`'s, stay valid. */
export async function undoing<Value>(provider: DevProvider, action: () => Promise<Value>): Promise<Value> {
  const snapshot: unknown = await provider.send("evm_snapshot", []);
  try {
    return await action();
  } finally {
    await revertTo(provider, snapshot);
  }
}

async function revertTo(provider: DevProvider, snapshot: unknown): Promise<void> {
  if (await provider.send("evm_revert", [snapshot])) return;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "The chain was reset or reverted while a drill was running.",
    "Write await before atlas.drill, and let nothing else use the network meanwhile.",
  );
}
