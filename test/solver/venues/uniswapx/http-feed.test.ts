import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { httpOrderFeed, type HttpOrderFeedOptions } from "../../../../src/solver/venues/uniswapx/http-feed";
import { refusal } from "../../../support/refusal";
import { until } from "../../../support/submitting";

type Reply = (response: ServerResponse) => unknown;

const raw =
  (status: number, body: string | Buffer = "", headers = {}): Reply =>
  (response) =>
    response.writeHead(status, headers).end(body);
const page = (names: string, cursor?: string) =>
  raw(200, JSON.stringify({ orders: [...names].map((encodedOrder) => ({ encodedOrder })), cursor }));

describe("httpOrderFeed", () => {
  let server: Server, controller: AbortController, watching: Promise<void> | void;

  afterEach(async () => {
    controller?.abort();
    await watching;
    server?.close().closeAllConnections();
  });

  /** Serves the replies in turn. The request after the last gets no answer, so `done` marks the end of the script. */
  async function play(replies: Reply[], options: Partial<HttpOrderFeedOptions> = {}) {
    const requests: IncomingMessage[] = [];
    server = createServer((request, response) => replies[requests.push(request) - 1]?.(response)).listen(
      0,
      "127.0.0.1",
    );
    await once(server, "listening");
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/secret-path?chainId=1`;
    const [orders, health, logs]: [string[], string[], Record<string, unknown>[]] = [[], [], []];
    controller = new AbortController();
    watching = httpOrderFeed({ url, pollMs: 1, timeoutMs: 600_000, ...options }).watch({
      offer: (order) => orders.push(order?.encodedOrder),
      health: (error) => health.push(error?.message.split("\n")[0] ?? "well"),
      log: (event, fields) => logs.push({ event, ...fields }),
      signal: controller.signal,
    });
    const cursors = () => requests.map(({ url }) => new URLSearchParams(url!.split("?")[1]).get("cursor"));
    return { orders, health, logs, requests, cursors, done: () => until(() => requests.length > replies.length) };
  }

  it("follows cursors with the URL's query and headers, through an empty page, and starts over", async () => {
    const feed = await play([page("ab", "x&y="), page("", "z"), page("c"), page("d")], {
      headers: { "X-Api-Key": "k" },
    });
    await feed.done();
    expect(feed.orders.join("")).to.equal("abcd");
    expect(feed.cursors()).to.deep.equal([null, "x&y=", "z", null, null]);
    expect(feed.requests[1].url).to.include("chainId=1");
    expect(feed.requests[1].headers).to.include({ "x-api-key": "k" });
  });

  it("takes every kind of empty reply as no orders, and reads past a BOM and a bad entry", async () => {
    const bodies = [
      "",
      " \r\n",
      "{}",
      '{"orders":null}',
      '{"orders":[],"cursor":null}',
      '\uFEFF{"orders":[null,{"encodedOrder":"a"}]}',
    ];
    const feed = await play([raw(204), ...bodies.map((body) => raw(200, body))]);
    await feed.done();
    expect([feed.orders, feed.health]).to.deep.equal([[undefined, "a"], []]);
  });

  it("stops paging at a cursor that repeats, and at maxPages", async () => {
    const feed = await play(
      [..."xxabc"].map((cursor) => page("", cursor)),
      { maxPages: 3 },
    );
    await feed.done();
    expect(feed.cursors()).to.deep.equal([null, "x", null, "a", "b", null]);
    expect(feed.logs.map(({ event }) => event)).to.deep.equal(["feed.truncated", "feed.truncated"]);
  });

  it("asks for the same page again after a rate limit, and reports only one that lasts", async () => {
    const limited = raw(429, "", { "Retry-After": "0" });
    const feed = await play([page("a", "x"), limited, raw(429), page("b"), limited, limited, limited, page("c")]);
    await feed.done();
    expect(feed.cursors().slice(0, 4)).to.deep.equal([null, "x", "x", "x"]);
    expect(feed.orders.join("")).to.equal("abc");
    expect(feed.health).to.deep.equal(["The order feed failed: HTTP status 429.", "well"]);
  });

  for (const [header, least, most] of [
    ["1800", 1_800_000, 1_800_000],
    ["99999999999", 3_600_000, 3_600_000],
    ["date", 600_000, 1_800_000],
  ] as const) {
    it(`waits as long as Retry-After: ${header} says, up to an hour`, async () => {
      const value = header === "date" ? new Date(Date.now() + 1_800_000).toUTCString() : header;
      const feed = await play([raw(429, "", { "Retry-After": value })]);
      expect((await until(() => feed.logs[0])).waitMs).to.be.within(least, most);
      expect(feed.requests).to.have.length(1);
    });
  }

  it("reports each kind of outage without the URL, follows no redirect, and recovers", async () => {
    const outages: [Reply, string][] = [
      [raw(503, "", { "Retry-After": "0" }), "status 503"],
      [raw(302, "", { Location: "/elsewhere" }), "status 302"],
      [raw(200, "<html>"), "not JSON"],
      [raw(200, '{"errorCode":"x"}'), "not JSON"],
      [raw(200, gzipSync(" ".repeat(100_000)), { "Content-Encoding": "gzip" }), "over maxBytes"],
      [(response) => response.write(" ".repeat(2_000)), "over maxBytes"],
      [(response) => response.destroy(), "SOCKET"],
    ];
    const feed = await play([...outages.map(([reply]) => reply), page("a")], { maxBytes: 1_000 });
    await feed.done();
    [...outages.map(([, words]) => words), "well"].forEach((words, index) =>
      expect(feed.health[index]).to.include(words),
    );
    expect(feed.health.join()).not.to.match(/secret|127\.0/);
    expect(feed.requests.map(({ url }) => url)).not.to.include("/elsewhere");
    expect(feed.orders).to.deep.equal(["a"]);
  });

  it("gives up on a reply that stalls", async () => {
    const feed = await play([(response) => response.write("{")], { timeoutMs: 50 });
    expect(await until(() => feed.health[0])).to.include("No answer in 50 ms");
  });

  it("has no default URL, and repeats none that it refuses", async () => {
    const url = "http://127.0.0.1/";
    for (const options of [
      {},
      { url: "secret" },
      { url: "file:///secret" },
      { url: "http://me:secret@127.0.0.1/" },
      { url, headers: { key: "secret\n" } },
      { url, pollMs: 0 },
    ]) {
      expect(await refusal("INVALID_CONFIG", () => httpOrderFeed(options as never))).not.to.include("secret");
    }
  });
});
