/** The page's style sheet, in the colours of the trace viewer. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #ffffff; --raised: #f7f8fa; --line: #e2e5ea; --ink: #1b1f27; --muted: #565e6c;
  --good: #15803d; --good-fill: #e9f7ee; --bad: #b91c1c; --bad-fill: #fde8e8; --warn: #d97706;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "Liberation Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14161b; --raised: #1a1d24; --line: #2c313c; --ink: #e4e7ed; --muted: #a4acba;
    --good: #4ecb82; --good-fill: #15261e; --bad: #f87171; --bad-fill: #3a1d21; --warn: #f5a524;
  }
}
body {
  max-width: 1120px; margin: 0 auto; padding: 24px 20px 64px; background: var(--page); color: var(--ink);
  font: 14px/1.5 -apple-system, BlinkMacSystemFont, "Segoe UI", Inter, Roboto, "Liberation Sans", sans-serif;
}
h1 { margin: 0 0 16px; font-size: 22px; }
h2 { margin: 32px 0 8px; font-size: 17px; }
h3 { flex: 1; margin: 0; color: var(--ink); font: 600 13px var(--mono); overflow-wrap: anywhere; }
h4 { margin: 0 12px; color: var(--muted); font-size: 12px; }
p { margin: 0 0 8px; color: var(--muted); }
code { font: 13px var(--mono); overflow-wrap: anywhere; }
.note { padding: 8px 12px; border-left: 3px solid var(--warn); background: var(--raised); color: var(--ink); overflow-wrap: anywhere; }

nav { display: flex; flex-wrap: wrap; gap: 12px; margin-bottom: 16px; }
nav a { flex: 1 1 200px; padding: 12px 16px; border: 1px solid var(--line); border-radius: 8px; color: var(--muted); text-decoration: none; }
nav b { display: block; color: var(--ink); font-size: 26px; }
nav .bar { width: auto; margin-top: 8px; }
.bar { display: block; flex: none; width: 96px; height: 6px; border-radius: 3px; background: var(--line); overflow: hidden; }
.bar span { display: block; height: 100%; background: var(--good); }

details { margin-bottom: 8px; border: 1px solid var(--line); border-radius: 8px; overflow: hidden; }
details > div { overflow-x: auto; }
summary { display: flex; align-items: center; gap: 12px; padding: 8px 12px; background: var(--raised); color: var(--muted); cursor: pointer; }
summary::before { content: ""; border: 5px solid transparent; border-right: 0; border-left: 6px solid; }
[open] > summary::before { rotate: 90deg; }
ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(250px, 1fr)); gap: 4px 8px; margin: 0; padding: 10px 12px; }
li { display: flex; align-items: baseline; justify-content: space-between; gap: 12px; padding: 3px 8px; border-radius: 4px; }
li span { flex: none; }
.hit { background: var(--good-fill); --tone: var(--good); }
.miss { background: var(--bad-fill); --tone: var(--bad); }
li span, .tag, .source td:nth-child(2) { color: var(--tone, var(--muted)); }

table { width: 100%; border-collapse: collapse; }
.types th, .types td { padding: 5px 12px; border-top: 1px solid var(--line); font-weight: 400; text-align: left; white-space: nowrap; }
.types thead, .types small, .never { color: var(--muted); }
.types small { display: inline-block; width: 40px; }
.types b { display: inline-block; min-width: 28px; }
.tag { margin-left: 4px; padding: 1px 7px; border-radius: 9px; font-size: 12px; }
.tag:not(.hit) { outline: 1px dashed var(--line); }
.source { font: 12.5px/1.55 var(--mono); white-space: pre; tab-size: 4; }
.source th, .source td:nth-child(2) { width: 1%; padding: 0 10px; font-weight: 400; text-align: right; user-select: none; }
.source th { color: var(--muted); }
.source td:nth-child(2) { border-right: 3px solid var(--tone, transparent); }
.source td:last-child { padding: 0 12px; }
`;
