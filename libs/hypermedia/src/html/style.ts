/** The pages' one style sheet. Classes that start with `ui-` are for it alone; the others are the API's names. */
export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2028; --soft: #565f6d; --line: #d9dde4;
  --edge: #7d8796; --accent: #1857c4; --on-accent: #fff; --tint: #e8f0fd; --bad: #b3261e; --bad-tint: #fdecea; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11141a; --card: #1a1f28; --ink: #e7eaf0; --soft: #a2abba; --line: #2e3542; --edge: #778193;
    --accent: #8ab4ff; --on-accent: #0d1626; --tint: #1e2c46; --bad: #ffa39b; --bad-tint: #3b1d1b; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
a { color: var(--accent); text-underline-offset: .15em; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
code, pre, .ui-method { font: 13px/1.5 ui-monospace, monospace; }
h1, h2, h3, dd, p { margin: 0; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.2; letter-spacing: -.01em; }
h2 { font-size: .8rem; text-transform: uppercase; letter-spacing: .06em; color: var(--soft); }
h3 { font-size: 1rem; }
.ui-top { background: var(--card); border-bottom: 1px solid var(--line); }
.ui-top nav, main { max-width: 70rem; margin: auto; padding: .8rem 1.25rem; }
.ui-top nav { display: flex; flex-wrap: wrap; gap: .5rem 1.25rem; align-items: center; }
.ui-token { display: flex; gap: .5rem; align-items: center; max-width: 34rem; }
.ui-token label { margin: 0; }
.ui-top .ui-token { width: 21rem; max-width: 100%; }
.ui-top .ui-token :is(input, button), .ui-buttons button { min-height: 1.9rem; padding: .1rem .6rem; white-space: nowrap; }
@media (max-width: 36rem) { .ui-top .ui-token { order: 1; width: 100%; } }
.ui-top a { text-decoration: none; }
.ui-top nav > :first-child { margin-right: auto; font-weight: 700; color: var(--ink); }
main { padding-block: 1.6rem 3rem; }
main:focus { outline: none; }
main, .ui-stack, .ui-card, .ui-columns, form { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; align-content: start; }
@media (min-width: 56rem) {
  .ui-columns:has(> .ui-side) { grid-template: auto 1fr / minmax(0, 1fr) 21rem; align-items: start; }
  .ui-side { grid-area: 1 / 2 / 3; }
}
.ui-card { background: var(--card); border: 1px solid var(--line); border-radius: 10px; padding: 1rem 1.15rem; gap: .7rem; }
.ui-row { display: flex; flex-wrap: wrap; gap: .5rem .75rem; align-items: center; margin: 0; padding: 0; list-style: none; }
.ui-about { color: var(--soft); font-weight: 400; white-space: pre-line; }
form .ui-about, th .ui-about { font-size: .88rem; }
.ui-search > .ui-about { grid-column: 1 / -1; }
img { max-width: 100%; }
.ui-spread { justify-content: space-between; }
.ui-soft, dt, .ui-method { color: var(--soft); }
.ui-badge, .ui-chips a, .ui-chips span { display: inline-block; padding: .2rem .75rem; border-radius: 1rem; background: var(--tint); color: var(--accent); text-decoration: none; }
.ui-chips { gap: .4rem; }
.ui-badge { font-weight: 600; }
.ui-chips a:hover, .ui-chips [aria-current] { background: var(--accent); color: var(--on-accent); }
.ui-deprecated { text-decoration: line-through !important; }
dl { display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr); gap: .35rem 1.5rem; margin: 0; }
dd { white-space: pre-wrap; }
dd ul, td ul { margin: 0; padding-left: 1.1rem; }
.ui-scroll { overflow: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .5rem .9rem .5rem 0; text-align: left; vertical-align: top; }
thead th { font-size: .82rem; color: var(--soft); white-space: nowrap; }
tbody tr { border-top: 1px solid var(--line); }
tbody th { font-weight: 600; }
td .ui-row { gap: 0 .75rem; width: max-content; max-width: 19rem; }
td .ui-buttons { gap: .35rem; }
td time, td a { white-space: nowrap; }
form { gap: .7rem; }
.ui-search { grid-template-columns: repeat(auto-fit, minmax(7rem, 1fr)); align-items: start; }
.ui-search button { margin-top: 1.47rem; }
.ui-search > .ui-fault { grid-column: 1 / -1; }
label { display: block; margin-bottom: .15rem; font-size: .88rem; font-weight: 600; }
input, select, textarea, button { font: inherit; color: inherit; }
input:not([type=checkbox]), select, textarea { width: 100%; min-height: 2.35rem; padding: .35rem .55rem; border: 1px solid var(--edge); border-radius: 6px; background: var(--card); }
input[type=checkbox] { width: 1.2rem; height: 1.2rem; margin: 0; accent-color: var(--accent); }
button { min-height: 2.35rem; padding: .35rem 1rem; border: 1px solid var(--accent); border-radius: 6px; background: var(--accent); color: var(--on-accent); font-weight: 600; cursor: pointer; }
button:disabled { opacity: .6; cursor: default; }
.ui-quiet, [data-method=DELETE] button { background: none; color: var(--accent); }
[data-method=DELETE] button { color: var(--bad); border-color: var(--bad); }
.ui-required::after { content: ' *'; color: var(--bad); }
.ui-rows { display: grid; gap: .5rem; justify-items: start; }
.ui-entry { display: grid; grid-template-columns: repeat(auto-fit, minmax(7rem, 1fr)); gap: .5rem; align-items: end; width: 100%; padding: .6rem; border: 1px solid var(--line); border-radius: 8px; }
.ui-entry label { margin: 0; min-width: 0; }
.ui-entry label:has(textarea, [type=file], [type=datetime-local]) { grid-column: 1 / -1; }
.ui-entry :is(input, select, textarea) { font-weight: 400; }
.ui-rows button { min-height: 1.9rem; padding: .1rem .6rem; font-size: .88rem; }
.ui-entry button { grid-column: 1 / -1; justify-self: end; }
[aria-invalid] { border-color: var(--bad) !important; }
.ui-fault { color: var(--bad); font-size: .88rem; }
.ui-fault:empty, [hidden] { display: none !important; }
.ui-problem { border-color: var(--bad); background: var(--bad-tint); }
pre { margin: 0; padding: .7rem .85rem; max-height: 28rem; border-radius: 6px; background: var(--page); white-space: pre-wrap; overflow-wrap: anywhere; }
svg { display: block; margin: auto; font-size: 13px; }
svg text { fill: var(--soft); }
svg rect { fill: var(--page); stroke: var(--edge); }
svg path { fill: none; stroke: var(--edge); stroke-width: 1.3; }
svg marker path, svg circle { fill: var(--edge); stroke: none; }
svg .ui-sources rect { fill: var(--card); stroke-dasharray: 4 3; }
svg .ui-open rect { stroke: var(--accent); }
svg .ui-state { fill: var(--ink); font-size: 14px; font-weight: 600; }
svg .ui-label { paint-order: stroke; stroke: var(--card); stroke-width: 8px; stroke-linejoin: round; }
svg [aria-current] rect { fill: var(--accent); stroke: var(--accent); }
svg [aria-current] text { fill: var(--on-accent); }
svg .ui-open path { stroke: var(--accent); stroke-width: 2; }
svg .ui-open text { fill: var(--accent); font-weight: 600; }
`;
