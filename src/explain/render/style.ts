import { Markup } from "./markup";

/** The page's styles, for light and dark screens. */
export const STYLE = new Markup(`
:root { color-scheme: light dark; --page: #fff; --card: #f5f6f8; --text: #1b1f27; --soft: #5b6472; --line: #d9dde3;
  --ok: #17794a; --failed: #c2302b; --undone: #946200; --skipped: #5b6472; --accent: #2559c7; }
@media (prefers-color-scheme: dark) { :root { --page: #14171c; --card: #1e232b; --text: #e7eaee; --soft: #9aa4b2;
  --line: #343b46; --ok: #4cc38a; --failed: #ff7b72; --undone: #e3b341; --skipped: #9aa4b2; --accent: #79a8ff; } }
* { box-sizing: border-box; }
body { max-width: 62rem; margin: 0 auto; padding: 2rem 1.25rem; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; font-variant-numeric: tabular-nums; }
h1 { margin: 0 0 .75rem; font-size: 1.45rem; line-height: 1.3; color: var(--tone); }
h2 { margin: 2rem 0 .6rem; font-size: .8rem; letter-spacing: .06em; text-transform: uppercase; color: var(--soft); }
article + article { margin-top: 3rem; padding-top: 2rem; border-top: 2px solid var(--line); }
p { margin: .3rem 0; }
code { font: .87em ui-monospace, monospace; unicode-bidi: isolate; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1rem; margin: 0; }
dt, .soft { color: var(--soft); }
dd { margin: 0; }
.ok, .won { --tone: var(--ok); } .failed, .rejected { --tone: var(--failed); }
.undone, .unsolved { --tone: var(--undone); } .skipped { --tone: var(--skipped); }
.bar { display: flex; gap: 2px; height: 1.9rem; }
.bar span { min-width: 3px; padding: 0; overflow: hidden; border-radius: 3px; background: var(--tone); color: var(--page);
  font-size: .78rem; line-height: 1.9rem; text-align: center; white-space: nowrap; }
.key { font-size: .8rem; color: var(--soft); } .key span { display: inline-block; margin-right: 1rem; }
.key span::before { content: "■ "; color: var(--tone); }
ol { margin: .8rem 0 0; padding: 0; list-style: none; }
li { display: grid; grid-template-columns: 9rem 1fr 13rem; gap: .3rem 1rem; padding: .6rem 0; border-top: 1px solid var(--line); }
li > b, .why b { color: var(--tone); }
.gas { color: var(--soft); font-size: .85rem; text-align: right; }
.meter { height: 5px; border-radius: 3px; background: var(--line); overflow: hidden; }
.meter div { min-width: 2px; height: 100%; background: var(--tone); }
.why { grid-column: 2 / -1; padding: .5rem .9rem .7rem; border-left: 3px solid var(--tone); background: var(--card); }
.note { margin-top: .8rem; padding: .5rem .9rem; border-left: 3px solid var(--undone); background: var(--card); }
.flow { overflow-x: auto; }
svg { display: block; font-size: 13px; fill: var(--text); }
svg .lane { stroke: var(--line); } svg .party { font-weight: 600; } svg .address { fill: var(--soft); font-size: 11px; }
svg .arrow { stroke: var(--accent); fill: var(--accent); stroke-width: 1.5; }
svg .amount { paint-order: stroke; stroke: var(--page); stroke-width: 5px; stroke-linejoin: round; }
svg.narrow { display: none; max-width: 26rem; }
footer { margin-top: 2rem; color: var(--soft); font-size: .85rem; }
@media (max-width: 40rem) { li { grid-template-columns: 1fr; } .why { grid-column: 1; } .gas { text-align: left; }
  .bar span { font-size: 0; } svg.wide { display: none; } svg.narrow { display: block; } }
`);
