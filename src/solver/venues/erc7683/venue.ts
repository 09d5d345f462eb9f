import { ZeroAddress } from "ethers";
import { AtlasError } from "../../../base/errors";
import { bytes, check } from "../../../base/input";
import type { Intent, Skip } from "../../intent";
import { net } from "../../kit/amounts";
import { type Fill, recoverFill, sendFill } from "../../kit/fill";
import type { Probed } from "../../kit/probe";
import type { Venue } from "../../venue";
import { explainRevert } from "./abi";
import { fillOf, tryFill } from "./fill";
import { type Destination, type Erc7683VenueOptions, settingsOf } from "./options";
import { destinationOf, type Erc7683Order } from "./order";
import { unconfirmedReason } from "./origin";
import { Watcher } from "./watcher";

/** Skips after which an order is not offered again. */
const FINAL = ["expired", "deadline", "already-filled", "not-a-token", "tokens", "denyCounterparties"];

/** Skips that come from the origin chain, and not from the order. */
const PASSING = ["reorged", "unconfirmed"];
/** A fill can wait long behind others, and its profit was calculated at the gas price before that. */
const MAX_FEE_GROWTH = 3n;

/** What a strategy may set for one fill. */
export interface Erc7683Action {
  /** In place of the destination's `fillerData`. */
  fillerData?: string;
  /** Default: three times the gas price at the simulation. */
  maxFeePerGas?: bigint;
}

/** A venue for ERC-7683 orders in the `open`/`fill` revision. It fills from the balance of each destination's account. */
export function erc7683Venue(options: Erc7683VenueOptions): Venue<Erc7683Order, Erc7683Action, Fill> {
  const settings = settingsOf(options);
  const { name, origins, destinations } = settings;
  let watcher: Watcher | undefined;

  function listed(place: Erc7683Order["destination"]): Destination {
    const destination = destinationOf(destinations, place);
    if (destination) return destination;
    const summary = `${name} has a fill for ${place.settler} on chain ${place.chainId}, which is no listed destination.`;
    throw new AtlasError("INVALID_CONFIG", summary, "List it until that fill has ended.");
  }

  // The origin is asked last, so that its answer is the freshest.
  async function recheck({ id, payload: order }: Intent<Erc7683Order>, fill: Fill): Promise<Probed | Skip> {
    const tried = await tryFill(listed(order.destination).submitter, order, fill);
    const unconfirmed = await unconfirmedReason(
      origins.find(({ chainId }) => chainId === order.origin.chainId)!,
      order.origin,
    );
    if (unconfirmed?.skip === "reorged") watcher?.close(id, order.origin);
    return unconfirmed ?? tried;
  }

  return {
    name,
    start(context) {
      watcher?.stop();
      return (watcher = new Watcher(settings, context)).start();
    },
    stop: () => watcher?.stop(),
    ended({ id, status, cause = "", hash }) {
      // Without a hash it may never have left. If it did, the journal ignores the next offer.
      const unsure = status === "interrupted" || (status === "failed" && hash === undefined);
      if (status === "skipped" ? FINAL.includes(cause) : !unsure) watcher?.close(id);
    },
    async simulate(intent, { action }) {
      const { submitter, fillerData } = listed(intent.payload.destination);
      const { chainId, address: account } = submitter;
      const fill = fillOf(intent, check(bytes, action?.fillerData ?? fillerData, "fillerData"));
      const probed = await recheck(intent, fill);
      if ("skip" in probed) return probed;
      // A receipt does not show the part of the value that comes back.
      const refund = { chainId, token: ZeroAddress, amount: fill.value + probed.changes[0].amount };
      const { gas, gasUsed, gasPrice } = probed;
      const maxFeePerGas = action?.maxFeePerGas ?? MAX_FEE_GROWTH * gasPrice;
      const needs = net([...intent.payload.maxSpent, { ...gas, amount: MAX_FEE_GROWTH * gas.amount }]);
      return {
        prepared: { ...fill, gasUsed, maxFeePerGas, unlogged: [...fill.unlogged!, refund] },
        costs: [gas],
        funding: [needs.map((amount) => ({ ...amount, account }))],
      };
    },
    async settle(intent, fill, settlement) {
      const obstacle = (): Promise<Skip | undefined> =>
        recheck(intent, fill).then((answer) => ("skip" in answer ? answer : undefined));
      const { submitter } = listed(intent.payload.destination);
      const end = await sendFill(submitter, fill, { obstacle, explain: explainRevert, passing: PASSING }, settlement);
      if ("skip" in end || (end.cause !== "reverted" && end.cause !== "cancelled")) return end;
      // A race that was lost is no fault, and must not trip the breaker.
      const since = await obstacle().catch(() => undefined);
      return since?.skip === "already-filled" ? { ...end, status: "lost", cause: since.skip } : end;
    },
    recover: (state, settlement) =>
      recoverFill((chainId, settler) => listed({ chainId, settler }).submitter, state, settlement),
  };
}
