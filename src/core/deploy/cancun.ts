import { AtlasError } from "../../base/errors";
import { call } from "../../chain/call";
import { isRpcError } from "../../chain/errors";
import type { Rpc } from "../../chain/ports";

/** Creation code that reads transient storage, and the same with ordinary storage. */
const [TLOAD, SLOAD] = ["0x60005c00", "0x60005400"];

/** Refuses a chain on which the runtime would deploy and then fail, since it keeps its lock in transient storage. */
export async function assertCancun(rpc: Rpc): Promise<void> {
  try {
    if (!(await call(rpc, { data: TLOAD })).reverted) return;
  } catch (error) {
    if (!isRpcError(error, "refused", "unreachable")) throw error;
    // Nodes word an unknown opcode in many ways. If this call fails too, the node is at fault, and its error is thrown.
    await call(rpc, { data: SLOAD });
  }
  throw new AtlasError(
    "CANCUN_REQUIRED",
    "The Atlas runtime needs transient storage, and this network runs under rules from before Cancun.",
    'Remove hardfork from the network\'s config or set it to "cancun" or later. For anvil, the option is --hardfork.',
  );
}
