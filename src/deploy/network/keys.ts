import type { Network } from "./network";

/** The private keys in a network's config, by their addresses. There are none for accounts that a node or a device holds. */
export async function keysOf({ accounts }: Network): Promise<Map<string, string>> {
  const given = (await accounts?.()) ?? [];
  const { localAccount } = await import("../../chain/local-account");
  let keys = given as string[];
  if (!Array.isArray(given)) {
    const { toHdKey } = await import("ox/Mnemonic");
    const master = toHdKey(given.mnemonic.trim(), { passphrase: given.passphrase });
    const folder = given.path.replace(/\/$/, "");
    keys = Array.from(
      { length: given.count },
      (_, index) => master.derive(`${folder}/${given.initialIndex + index}`).privateKey,
    );
  }
  return new Map(keys.map((key) => [localAccount(`0x${key.trim().replace(/^0x/i, "")}`).address, key]));
}
