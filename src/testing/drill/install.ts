import { call } from "../../chain/call";
import { setCode } from "../../chain/dev-node";
import type { Rpc } from "../../chain/ports";
import { type ContractCode, encodeCreation } from "../../core/contract";

/**
 * Puts a contract's code at an address, with no transaction. Storage and balance stay as they are.
 * @param appended Hex digits to follow the code.
 */
export async function installCode(
  rpc: Rpc,
  address: string,
  code: ContractCode,
  args: readonly unknown[] = [],
  appended = "",
): Promise<void> {
  const { data } = await call(rpc, { data: encodeCreation(code, args) });
  await setCode(rpc, address, data + appended);
}
