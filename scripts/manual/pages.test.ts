import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import test from "tape";
import { root } from "../build/manifest.js";
import { anchorsOf, headingsOf, linksOf, pagesOfManual, proseOf, readPage } from "./markdown.js";

const pages = pagesOfManual();
const found = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);
const exists = (path) => existsSync(join(root, path));

const links = pages.flatMap((page) =>
  linksOf(readPage(page))
    .filter((link) => !link.startsWith("https://"))
    .map((link) => {
      const [path, anchor] = link.split("#");
      return { page, link, anchor, target: path ? posix.join(posix.dirname(page), path) : page };
    }),
);
const described = (some) => some.map(({ page, link }) => `${page}: ${link}`);

const sources = ["packages", "scripts", "scenarios"].flatMap(sourcesIn);

test("every link leads to a file, and to a heading if it names one", (t) => {
  const anchors = new Map(pages.map((page) => [page, anchorsOf(headingsOf(readPage(page)))]));
  const leadsSomewhere = ({ target, anchor }) => (anchor ? anchors.get(target)?.includes(anchor) : exists(target));
  t.ok(links.length > 100, "there are links");
  t.deepEqual(described(links.filter((link) => !leadsSomewhere(link))), []);
  t.end();
});

test("the manual is shipped, with all that it links to", (t) => {
  const shipped = ["README.md", "LICENSE", ...JSON.parse(readPage("package.json")).files];
  const isShipped = (path) => shipped.some((entry) => path === entry || path.startsWith(`${entry}/`));
  t.deepEqual(
    pages.filter((page) => !isShipped(page)),
    [],
  );
  t.deepEqual(described(links.filter(({ target }) => !isShipped(target))), [], "name any other path without a link");
  t.end();
});

test("the README lists every page", (t) => {
  const listed = links.filter(({ page }) => page === "README.md").map(({ target }) => target);
  t.deepEqual(
    pages.filter((page) => page !== "README.md" && !listed.includes(page)),
    [],
  );
  t.end();
});

test("the paths that the manual names exist, and so do the pages that the source names", (t) => {
  const named = [
    ...pages.flatMap((page) =>
      found(proseOf(readPage(page)), /[` ]((?:packages|scripts|scenarios|fixtures)\/[\w./-]*\w)/g),
    ),
    ...sources.flatMap((path) => found(readPage(path), /\b(docs\/[\w/-]+\.md)/g)),
  ];
  t.ok(named.length > 50, "there are paths");
  t.deepEqual(
    named.filter((path) => !exists(path)),
    [],
  );
  t.end();
});

test("the page of options names every option and every variable", (t) => {
  const [page, report] = [readPage("docs/reference/options.md"), readPage("fixtures/api/fermata.api.md")];
  const interfaces = found(
    report,
    /^interface (?:(?:Scenario|Run|Host|Explore)Options|SimulationSettings)[^{]*\{$(.*?)^\}/gms,
  );
  const options = found(interfaces.join("\n"), /^ {4}(\w+)/gm);
  const variables = sources
    .filter((path) => /^packages\/(?!.*(\.test\.|\/tests\/))/.test(path))
    .flatMap((path) => found(readPage(path), /\b(FERMATA_(?!BUILD_ID)[A-Z_]+)/g));
  for (const names of [options, variables]) {
    t.ok(names.length > 10, "there are names");
    t.deepEqual(
      [...new Set(names)].filter((name) => !page.includes(`\`${name}\``)),
      [],
    );
  }
  t.end();
});

test("the page on installing shows the example workflow as it is", (t) => {
  t.ok(readPage("docs/start/installing.md").includes(readPage("docs/examples/github-actions.yml")), "they are equal");
  t.end();
});

/** Cargo's `target` folders are large, and hold none. */
function sourcesIn(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === "target" ? [] : sourcesIn(path);
    return /\.(ts|rs)$/.test(path) ? [path] : [];
  });
}
