import type { ExplainOptions, Explanation } from "../explain";
import type { AtlasClient, MetacallResult as SdkResult } from "../sdk";
import { assertKnown } from "./bid";

/** What a metacall did, whether or not it reverted. */
export interface MetacallResult extends SdkResult {
  /** The account that sent the transaction. With `wait`, it lets `changeEtherBalance` and its kin take a result. */
  readonly from: string;
  /** Gives `receipt`, as a transaction's `wait` does, but also for a metacall that reverted. */
  wait(): Promise<SdkResult["receipt"]>;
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

/** Gives a result its `explain`, which loads and traces nothing until it is called. */
export function withExplain(client: AtlasClient, result: SdkResult): MetacallResult {
  async function explain(format = "tree", options?: ExplainOptions): Promise<string | Explanation> {
    assertKnown([format], ["tree", "plain", "html", "data"], "a format of explain");
    const { explainTransaction, readUserNames, renderPage, renderTree, wantsColour } = await import("../explain");
    const explanation = await explainTransaction(client.rpc, result.hash, {
      atlas: client,
      result,
      names: readUserNames(options),
    });
    if (format === "data") return explanation;
    return format === "html" ? renderPage(explanation) : renderTree(explanation, format === "tree" && wantsColour());
  }
  const { receipt } = result;
  return {
    ...result,
    from: receipt.from,
    wait: () => Promise.resolve(receipt),
    explain: explain as MetacallResult["explain"],
  };
}
