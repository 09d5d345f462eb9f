import { existsSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { PAGES, readPage, ROOT, tokensOf } from "../support/markdown";

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page: string): string[] {
  const seen = new Map<string, number>();
  return tokensOf(readPage(page)).flatMap((token) => {
    if (token.type !== "heading") return [];
    const title = (token.text as string).replace(/\[([^\]]*)\]\([^)]*\)/g, "$1").toLowerCase();
    const anchor = title.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
    const earlier = seen.get(anchor) ?? 0;
    seen.set(anchor, earlier + 1);
    return earlier ? `${anchor}-${earlier}` : anchor;
  });
}

function linksOf(page: string) {
  return tokensOf(readPage(page)).flatMap((token) => {
    if ((token.type !== "link" && token.type !== "image") || /^[a-z]+:/.test(token.href)) return [];
    const [file, anchor] = (token.href as string).split("#");
    return { href: token.href as string, target: file ? path.posix.join(page, "..", file) : page, anchor };
  });
}

describe("the manual's links", () => {
  for (const page of PAGES) {
    it(`of ${page} lead to files and headings that exist`, () => {
      const broken = linksOf(page).filter(
        ({ target, anchor }) => !existsSync(path.join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
      );
      expect(broken.map(({ href }) => href)).to.deep.equal([]);
    });
  }

  it("lead from the README to every page", () => {
    expect(["README.md", ...linksOf("README.md").map(({ target }) => target)]).to.include.members(PAGES);
  });
});
