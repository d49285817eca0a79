const system = matchMedia("(prefers-color-scheme: dark)");
const listeners: (() => void)[] = [];

applyTheme(system.matches);
system.addEventListener("change", () => applyTheme(system.matches));

export function toggleTheme(): void {
  applyTheme(document.documentElement.dataset.theme !== "dark");
}

/** For a canvas, which does not follow the style sheet by itself. */
export function onThemeChange(listener: () => void): void {
  listeners.push(listener);
}

function applyTheme(isDark: boolean): void {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  for (const listener of listeners) listener();
}
