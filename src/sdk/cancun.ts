import type { Provider } from "ethers";
import { AtlasError } from "../base/errors";

/** Creation code that reads transient storage, and the same with ordinary storage. */
const [TLOAD, SLOAD] = ["0x60005c00", "0x60005400"];

/** Refuses a chain on which the runtime would deploy and then fail, since it keeps its lock in transient storage. */
export async function assertCancun(provider: Provider): Promise<void> {
  try {
    await provider.call({ data: TLOAD });
  } catch {
    // Nodes word an unknown opcode in many ways. If this fails too, the trouble is with the node, and passes through.
    await provider.call({ data: SLOAD });
    throw new AtlasError(
      "CANCUN_REQUIRED",
      "The Atlas runtime needs transient storage, and this network runs under rules from before Cancun.",
      'Remove hardfork from the network\'s config or set it to "cancun" or later. For anvil, the option is --hardfork.',
    );
  }
}
