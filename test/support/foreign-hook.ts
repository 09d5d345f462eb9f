import type { BaseContract, ContractTransaction } from "ethers";
import { ethers } from "hardhat";
import type { AtlasFixture } from "../../src/testing";
import { HookCaller__factory } from "../../typechain-types";

/** Makes a call to `module` from another module's allocateValue hook. Returns its error's name, or "accepted". */
export async function callFromForeignHook(atlas: AtlasFixture, module: BaseContract, call: ContractTransaction) {
  const foreign = await atlas.deployModule(new HookCaller__factory());
  const data = ethers.AbiCoder.defaultAbiCoder().encode(["address", "bytes"], [call.to, call.data]);
  const { receipt } = await atlas.metacall({ module: foreign, call: { to: atlas.accounts.user, data } });

  const [{ args }] = receipt.logs.flatMap((log) => foreign.interface.parseLog(log) ?? []);
  return args.ok ? "accepted" : module.interface.parseError(args.answer)?.name;
}
