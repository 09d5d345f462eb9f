import { ZeroAddress } from "ethers";
import { z } from "zod";
import { notificationSchema } from "../../../protocol/gateway-wire";
import { sameAddress } from "../../../protocol/operations";
import type { Intent } from "../../intent";
import type { AtlasVenueSettings } from "./options";
import { knownUserOperation, priceBid, type AuctionTerms } from "./terms";
import type { AtlasAuction } from "./types";

const MAX_ID_LENGTH = 256;

const controlSchema = z.object({ result: z.object({ partial_user_operation: z.object({ control: z.string() }) }) });

/** A notification's auction. */
export type AuctionNotification = z.output<typeof notificationSchema>["result"];

/** The auction in a notification, if it is one of ours. One stream carries every chain and module. */
export function readNotification(
  params: unknown,
  { client, modules }: AtlasVenueSettings,
): AuctionNotification | "foreign" | "garbage" {
  // Most notifications are for others, and are not worth checking in full.
  const control = controlSchema.safeParse(params).data?.result.partial_user_operation.control;
  if (control !== undefined && !modules.some((module) => sameAddress(module, control))) return "foreign";
  const notification = notificationSchema.safeParse(params).data?.result;
  if (!notification || notification.auction_id === "" || notification.auction_id.length > MAX_ID_LENGTH)
    return "garbage";
  const { chainId, to } = notification.partial_user_operation;
  return chainId === client.domain.chainId && sameAddress(to, client.addresses.atlas) ? notification : "foreign";
}

/** Whether a notification shows the user's call, so that a bid on it can be simulated. */
export function showsCall({ data, from = ZeroAddress }: AuctionNotification["partial_user_operation"]): boolean {
  return data !== undefined && from !== ZeroAddress;
}

/** The terms for one auction. A module may pick the bid token by the call, where there is one to show it. */
export async function termsFor(
  { client }: AtlasVenueSettings,
  notification: AuctionNotification,
  terms: AuctionTerms,
): Promise<AuctionTerms> {
  const partialOp = notification.partial_user_operation;
  if (!showsCall(partialOp)) return terms;
  return { ...terms, module: await client.readModule(partialOp.control, knownUserOperation(partialOp, terms)) };
}

/** An auction as an intent. It asks only for a bid, so it has no legs. */
export function toIntent(
  notification: AuctionNotification,
  terms: AuctionTerms,
  deadline: number,
): Intent<AtlasAuction> {
  const { auction_id: auctionId, partial_user_operation: partialOp } = notification;
  const payload: AtlasAuction = {
    ...partialOp,
    auctionId,
    bidToken: terms.module.bidToken,
    maxCharge: (bid) => priceBid(partialOp, terms, { ...bid, bidAmount: 0n }).charge,
  };
  const counterparties = [partialOp.from ?? ZeroAddress, partialOp.dapp].filter((account) => account !== ZeroAddress);
  return { id: auctionId, deadline, legs: [], counterparties, payload };
}
