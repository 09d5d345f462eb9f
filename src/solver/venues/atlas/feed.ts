import { ZeroAddress } from "ethers";
import { z } from "zod";
import { notificationSchema } from "../../../protocol/gateway-wire";
import { sameAddress } from "../../../protocol/operations";
import type { Intent } from "../../intent";
import type { Settings } from "./options";
import { chargesOf, draftOperation, knownUserOperation, type Terms } from "./terms";
import type { AtlasAuction } from "./types";

const LONGEST_ID = 256;

const controlSchema = z.object({ result: z.object({ partial_user_operation: z.object({ control: z.string() }) }) });

/** A notification's auction. */
export type Notice = z.output<typeof notificationSchema>["result"];

/** The auction in a notification, if it is one of ours. One stream carries every chain and module. */
export function readNotice(params: unknown, { client, modules }: Settings): Notice | "foreign" | "garbage" {
  // Most notifications are for others, and are not worth checking in full.
  const control = controlSchema.safeParse(params).data?.result.partial_user_operation.control;
  if (control !== undefined && !modules.some((module) => sameAddress(module, control))) return "foreign";
  const notice = notificationSchema.safeParse(params).data?.result;
  if (!notice || notice.auction_id === "" || notice.auction_id.length > LONGEST_ID) return "garbage";
  const { chainId, to } = notice.partial_user_operation;
  return chainId === client.domain.chainId && sameAddress(to, client.addresses.atlas) ? notice : "foreign";
}

/** Whether a notification shows the user's call, so that a bid on it can be simulated. */
export function showsCall({ data, from = ZeroAddress }: Notice["partial_user_operation"]): boolean {
  return data !== undefined && from !== ZeroAddress;
}

/** The terms for one auction. A module may pick the bid token by the call, where there is one to show it. */
export async function termsFor({ client }: Settings, notice: Notice, terms: Terms): Promise<Terms> {
  const told = notice.partial_user_operation;
  if (!showsCall(told)) return terms;
  return { ...terms, module: await client.readModule(told.control, knownUserOperation(told, terms)) };
}

/** An auction as an intent. It asks only for a bid, so it has no legs. */
export function toIntent(notice: Notice, terms: Terms, deadline: number): Intent<AtlasAuction> {
  const { auction_id: auctionId, partial_user_operation: told } = notice;
  const payload: AtlasAuction = {
    ...told,
    auctionId,
    bidToken: terms.module.bidToken,
    maxCharge: (bid) => chargesOf(told, terms, draftOperation(told, terms, { ...bid, bidAmount: 0n })).charge,
  };
  const counterparties = [told.from ?? ZeroAddress, told.dapp].filter((account) => account !== ZeroAddress);
  return { id: auctionId, deadline, legs: [], counterparties, payload };
}
