import type { ExplainOptions, Explanation } from "../explain";
import { assertKnown } from "./bid";
import type { LibraryTypes, PlainTypes } from "./library";
import type { MinedMetacall } from "./metacall";
import type { Runtime } from "./runtime";

/** What a metacall did, whether or not it reverted. */
export type MetacallResult<Types extends LibraryTypes = PlainTypes> = Types["outcome"] & ResultExtras<Types>;

/** What the fixture adds to the outcome of a metacall. */
export interface ResultExtras<Types extends LibraryTypes> {
  receipt: Types["receipt"];
  /** The account that sent the transaction. With `wait`, it lets `changeEtherBalance` and its kin take a result. */
  readonly from: Types["address"];
  /** Gives `receipt`, as a transaction's `wait` does, but also for a metacall that reverted. */
  wait(): Promise<Types["receipt"]>;
  /**
   * Traces the metacall, and tells what happened in each step and why.
   * @param format Default: `"tree"`, which is coloured on a terminal. `"plain"` never is. `"html"` is a whole page.
   * @param options Labels and ABIs for contracts that the project does not have.
   * @example console.log(await result.explain("tree", { labels: { [treasury]: "Treasury" }, abis: [routerAbi] }));
   */
  explain(format?: "tree" | "plain" | "html", options?: ExplainOptions): Promise<string>;
  /** The same as an object. */
  explain(format: "data", options?: ExplainOptions): Promise<Explanation>;
}

/** Gives a metacall its library's receipt, and its `explain`, which loads and traces nothing until it is called. */
export async function toResult({ rpc, context, library }: Runtime, result: MinedMetacall): Promise<MetacallResult> {
  async function explain(format = "tree", options?: ExplainOptions): Promise<string | Explanation> {
    assertKnown([format], ["tree", "plain", "html", "data"], "a format of explain");
    const { explainTransaction, readUserNames, renderPage, renderTree, wantsColour } = await import("../explain");
    const explanation = await explainTransaction(rpc, result.hash, {
      atlas: context,
      result,
      names: readUserNames(options),
    });
    if (format === "data") return explanation;
    return format === "html" ? renderPage(explanation) : renderTree(explanation, format === "tree" && wantsColour());
  }
  const receipt = await library.toReceipt(result.receipt);
  return {
    ...result,
    receipt,
    from: result.bundler,
    wait: () => Promise.resolve(receipt),
    explain: explain as MetacallResult["explain"],
  };
}
