import { AtlasError } from "../base/errors";
import { check, object, withMethods } from "../base/input";
import { sharedBy } from "../base/mutex";
import { directRpc } from "../chain/direct-rpc";
import type { Rpc } from "../chain/ports";
import { getChainId } from "../chain/reads";
import type { AtlasDomain } from "../protocol/hashes";
import type { UserOperation } from "../protocol/operations";
import { buildUserOperation, type UserOperationRequest } from "./actions/build-user-operation";
import { readDomain } from "./connect/read-domain";
import type { BuildContext } from "./context";
import { toAddress } from "./input";
import { readAddress } from "./read";

/** An EIP-1193 provider, such as `window.ethereum` or a viem client. Its arguments are `never` so that each typing fits. */
export interface Eip1193Provider {
  request(args: never): Promise<unknown>;
}

const PROVIDER = withMethods<{ request(args: object): Promise<unknown> }>("an EIP-1193 provider", "request");
const rpcs = new WeakMap<object, Rpc>();
// Operations that are built through one provider for one Atlas share their reserved nonces.
const domainOf = sharedBy(() => ({ chainId: 0n }));

/**
 * Builds an unsigned user operation for the Atlas of its module, and gives the domain in which it is signed.
 * @example const { userOp, domain } = await prepareUserOperation(window.ethereum, { from, module, call });
 */
export async function prepareUserOperation(
  provider: Eip1193Provider,
  request: UserOperationRequest,
): Promise<{ userOp: UserOperation; domain: AtlasDomain }> {
  const rpc = rpcs.get(provider) ?? directRpc(check(PROVIDER, provider, "provider"));
  rpcs.set(provider, rpc);
  check(object, request, "the user operation");
  const module = await toAddress(request.module, "module");
  const [chainId, atlas] = await Promise.all([getChainId(rpc), readAddress(rpc, module, "ATLAS()")]);
  const verification = atlas && (await readAddress(rpc, atlas, "VERIFICATION()"));
  if (atlas && verification) {
    const shared = Object.assign(domainOf(rpc, `${chainId} ${atlas}`), { chainId: BigInt(chainId) });
    const context: BuildContext = { rpc, addresses: { atlas, verification }, domain: shared };
    const [userOp, domain] = await Promise.all([buildUserOperation(context, request), readDomain(rpc, verification)]);
    if (domain) return { userOp, domain };
  }
  throw new AtlasError(
    "NOT_A_MODULE",
    `There is no module of an Atlas 1.6 at ${module} on chain ${chainId}.`,
    "Check the address, and that the wallet is on the module's chain.",
  );
}
