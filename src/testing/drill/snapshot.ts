import { AtlasError } from "../../base/errors";
import { takeSnapshot } from "../../chain/dev-node";
import type { Rpc } from "../../chain/ports";

/** Runs an action and undoes what it did to the chain. Earlier snapshots, such as `loadFixture`'s, stay valid. */
export async function undoing<Value>(rpc: Rpc, action: () => Promise<Value>): Promise<Value> {
  const revert = await takeSnapshot(rpc);
  try {
    return await action();
  } finally {
    assertReverted(await revert());
  }
}

function assertReverted(reverted: boolean): void {
  if (reverted) return;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "The chain was reset or reverted while a drill was running.",
    "Write await before atlas.drill, and let nothing else use the network meanwhile.",
  );
}
