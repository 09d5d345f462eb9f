// What a front end pays for the package.
import { tripsToFirstSignature } from "../test/support/first-signature";
import { buildPage, PAGES } from "../test/support/pages";
import type { Row } from "./measure";

/** The gzipped size of pages that Vite builds, and the round trips before the first signature. */
export async function browserRows(): Promise<Row[]> {
  async function added(library: "viem" | "ethers"): Promise<Row[]> {
    const [page, alone] = [await buildPage(PAGES[library]), await buildPage(PAGES[`${library}Alone`])];
    const whole: Row = {
      figure: "  with all that it loads on demand",
      unit: "bytes",
      value: page.allBytes - alone.allBytes,
    };
    return [bytes(`Added to a page that has ${library}`, page.bytes - alone.bytes, 40_000), whole];
  }
  const bytes = (figure: string, value: number, max: number): Row => ({
    figure,
    unit: "bytes",
    value,
    target: { max },
  });
  const trips = (figure: string, { length }: string[][]): Row => ({
    figure,
    unit: "round trips",
    value: length,
    target: { max: 3 },
  });
  const { core, client } = await tripsToFirstSignature();
  return [
    bytes("A page with hardhat-atlas/core", (await buildPage(PAGES.core)).bytes, 15_000),
    bytes("  that signs and submits", (await buildPage(PAGES.submit)).allBytes, 15_000),
    ...(await added("viem")),
    ...(await added("ethers")),
    trips("To the first signature, with core", core),
    trips("To the first signature, with a client", client),
  ];
}
