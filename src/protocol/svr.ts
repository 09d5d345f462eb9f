// What a Chainlink SVR update looks like on its way to the chain: forward(aggregator, transmitSecondary(…, report, …)).
import { decode, from } from "ox/AbiParameters";
import { selectorOf } from "./encoding";

const UPDATE = "update(address,bytes)";
const FORWARD = "forward(address,bytes)";
const TRANSMIT = "transmitSecondary(bytes32[3],bytes,bytes32[],bytes32[],bytes32)";
/** A report: its time, who observed, the observations in ascending order, and the price of LINK. */
export const REPORT = from("uint32, bytes32, int192[], int192");
/** A report has at most 31 observations, so a real update is a tenth of this. */
const MAX_FORWARD_LENGTH = 65_536;

/** The hints of an SVR auction. */
export type SvrHints = Record<"aggregator" | "medianPrice" | "rawReport" | "forwardData", string>;

/** The price that a report brings, or undefined if it is no report. */
export function medianOfReport(report: string): bigint | undefined {
  try {
    const [, , observations] = decode(REPORT, report as `0x${string}`);
    return observations.at(Math.floor(observations.length / 2));
  } catch {
    return undefined;
  }
}

/** The hints that a call to a forwarder stands for, or undefined if it is no SVR update with a positive price. */
export function hintsOfForwardData(forwardData: string): SvrHints | undefined {
  if (forwardData.length > MAX_FORWARD_LENGTH) return undefined;
  const [aggregator, transmission = ""] = argumentsOf<[string, string]>(FORWARD, forwardData);
  const [, rawReport = ""] = argumentsOf<[unknown, string]>(TRANSMIT, transmission);
  const price = medianOfReport(rawReport);
  if (!aggregator || price === undefined || price <= 0n) return undefined;
  return { aggregator, medianPrice: `0x${price.toString(16)}`, rawReport, forwardData };
}

/** The hints that a user's call to SVR's module stands for, or undefined if it is no update. */
export function hintsOfUpdate(data: string): SvrHints | undefined {
  const [, forwardData = ""] = argumentsOf<[string, string]>(UPDATE, data);
  return hintsOfForwardData(forwardData);
}

function argumentsOf<Values extends unknown[]>(signature: string, data: string): Values | [] {
  if (!data.toLowerCase().startsWith(selectorOf(signature))) return [];
  const types = signature.slice(signature.indexOf("(") + 1, -1).split(",");
  try {
    const parameters = types.map((type) => ({ type }));
    return decode(parameters, `0x${data.slice(10)}`, { checksumAddress: true }) as unknown as Values;
  } catch {
    return [];
  }
}
