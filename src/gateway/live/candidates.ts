import type { AuctionParams, AuctionPolicy } from "../../auctioneer";
import { nodeAccount } from "../../chain/node-account";
import { hasFlag } from "../../protocol/flags";
import { type AppRequest, policyOfRequest } from "../atlas-auction";
import { Refusal } from "../refusal";
import type { Quote } from "./admission";
import type { Bundler } from "./bundlers";
import type { ServedModule } from "./modules";
import { DRY_RUN } from "./operation";
import type { LiveSettings } from "./options";
import type { LiveParts } from "./parts";

/** One way to auction an operation. It has no `bundler` of ours if its caller sends the metacall. */
export interface Candidate {
  params: AuctionParams;
  bundler?: Bundler;
}

/** An auction for each bundler that could send an operation, the best first. */
export async function candidatesFor(
  { bundlers, monitor, settings, signatory, rpc }: LiveParts,
  module: ServedModule,
  request: AppRequest,
  { cost, hints }: Quote,
): Promise<Candidate[]> {
  const { userOp, auctionMs = settings.policy.auctionMs } = request;
  const policy = livePolicy(settings, module, request);
  const common = { context: module.context, userOp, auctioneer: signatory, hints, policy, auctionMs };
  if (!request.bundles) return [{ params: { ...common, bundler: nodeAccount(rpc, request.bundler ?? userOp.from) } }];

  // A dry run is often tried before the bundlers have funds. Only the user itself may put up a value.
  const find = (): Bundler[] =>
    bundlers
      .candidates(settings.dryRun ? 0n : cost + userOp.value)
      .filter(({ account }) => userOp.value === 0n || account.address === userOp.from);
  if (find().length === 0) await monitor.refresh();
  const found = find();
  if (found.length === 0) {
    const remedy = "Send it again later, or send the metacall yourself.";
    throw new Refusal(
      { code: "BundlersUnfunded", cause: "No bundler can pay for its gas.", remedy },
      "INSUFFICIENT_BALANCE",
    );
  }
  bundlers.rotate(found[0]);
  return found.map((bundler) => ({ bundler, params: { ...common, bundler: bundler.account } }));
}

function livePolicy(
  { policy, dryRun }: LiveSettings,
  module: ServedModule,
  request: AppRequest,
): Partial<AuctionPolicy> {
  // The auctioneer's next nonce is known only once its last metacall is mined.
  const isSequential = hasFlag(module.callConfig, "dappNoncesSequential");
  return {
    checksOnArrival: !isSequential,
    queue: isSequential ? "the auctioneer's nonces" : undefined,
    readsFigures: false,
    simulatesBundle: true,
    signerWaitMs: policy.signerWaitMs,
    maxGas: () => policy.maxMetacallGas,
    ...policyOfRequest(module.context, request, { ...policy, minBid: module.minBid }),
    ...(dryRun && { deliver: () => Promise.resolve({ reason: DRY_RUN }) }),
  };
}
