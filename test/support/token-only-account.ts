import type { ContractTransaction } from "ethers";
import type { AtlasFixture, MetacallRequest, TestToken } from "../../src/testing";
import { TokenOnlyAccount__factory } from "../../typechain-types";
import { FUNDS } from "./swap-tokens";

/** A smart account that takes no ether, for which the fixture's user signs. It has approved `FUNDS` of a token to Atlas. */
export async function tokenOnlyAccount(atlas: AtlasFixture, token: TestToken) {
  const contract = await new TokenOnlyAccount__factory(atlas.accounts.user).deploy();
  const address = await contract.getAddress();
  const execute = ({ to, data }: ContractTransaction) => contract.execute([to], [data]);
  await token.mint(address, FUNDS);
  await execute(await token.approve.populateTransaction(atlas.addresses.atlas, FUNDS));
  const metacall = (request: MetacallRequest) => atlas.metacall({ ...request, userOp: { from: address } });
  return { address, execute, metacall };
}
