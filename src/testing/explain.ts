import type { Explanation, SendingProvider } from "../explain";
import type { AtlasClient, MetacallResult as SdkResult } from "../sdk";
import { assertKnown } from "./bid";

/** What a metacall did, whether or not it reverted. */
export interface MetacallResult extends SdkResult {
  /**
   * Traces the metacall, and tells what happened in each step and why.
   * @param format Default: `"tree"`, which is coloured on a terminal. `"plain"` never is. `"html"` is a whole page.
   */
  explain(format?: "tree" | "plain" | "html"): Promise<string>;
  /** The same as an object. */
  explain(format: "data"): Promise<Explanation>;
}

/** Gives a result its `explain`, which loads and traces nothing until it is called. */
export function withExplain(client: AtlasClient, result: SdkResult): MetacallResult {
  async function explain(format = "tree"): Promise<string | Explanation> {
    assertKnown([format], ["tree", "plain", "html", "data"], "a format of explain");
    const { explainTransaction, renderPage, renderTree, wantsColour } = await import("../explain");
    const explanation = await explainTransaction(client.provider as SendingProvider, result.hash, {
      atlas: client,
      result,
    });
    if (format === "data") return explanation;
    return format === "html" ? renderPage(explanation) : renderTree(explanation, format === "tree" && wantsColour());
  }
  return { ...result, explain: explain as MetacallResult["explain"] };
}
