// The page is whole without this script, which adds the theme, the filters and the buttons that copy.
import { button, icon, toggleTheme } from "../../../trace/viewer/index.js";

const COPIED_MS = 1500;
const all = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(selector)];

const themeLabel = "Light or dark";
const themeButton = button({ class: "plain", title: themeLabel, "aria-label": themeLabel }, toggleTheme, icon("theme"));
document.querySelector("header")!.append(themeButton);
document.querySelector(".brand")!.prepend(icon("fermata"));
for (const command of all("figcaption code")) command.after(copyButton(command));
for (const filters of all(".filters")) startFiltering(filters);
// The browser picks the target of a link only after this script has run.
for (const event of ["load", "hashchange"]) addEventListener(event, openLinkedFinding);

function copyButton(source: HTMLElement): HTMLElement {
  const made = button({ class: "plain", title: "Copy the command" }, () => void copy(), "Copy");
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(source.textContent!);
      made.textContent = "Copied";
      setTimeout(() => (made.textContent = "Copy"), COPIED_MS);
    } catch {
      // A page that is served over plain HTTP has no clipboard.
      getSelection()?.selectAllChildren(source);
    }
  }
  return made;
}

/** A chip shows its kind alone, until it is pressed again. */
function startFiltering(filters: HTMLElement): void {
  const input = filters.querySelector("input")!;
  const chips = [...filters.querySelectorAll("button")];
  let kind = "";

  function apply(): void {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const chip of chips) chip.setAttribute("aria-pressed", String(chip.value === kind));
    for (const finding of all(".finding")) {
      // Without the tests, since each of them names the functions that lead up to its finding.
      const parts = [...finding.querySelectorAll("summary, p, dd")];
      const text = parts.map(({ textContent }) => textContent!.toLowerCase()).join(" ");
      finding.hidden = (kind !== "" && finding.dataset.kind !== kind) || !words.every((word) => text.includes(word));
    }
    for (const group of all(".group")) group.hidden = !group.querySelector(".finding:not([hidden])");
    document.getElementById("no-match")!.hidden = all(".group").some(({ hidden }) => !hidden);
  }

  for (const chip of chips) {
    chip.addEventListener("click", () => {
      kind = kind === chip.value ? "" : chip.value;
      apply();
    });
  }
  input.addEventListener("input", apply);
  input.before(icon("search"));
  filters.hidden = false;
  apply();
}

/** A link to the page can end in a finding's id. */
function openLinkedFinding(): void {
  document.querySelector(".finding:target")?.setAttribute("open", "");
}
