import { button, element, icon } from "../../../trace/viewer/index.js";
import type { NetworkState } from "./state.js";

/** Calls a JSON-RPC method of the network. The page shows a failure, and the feed brings the effect. */
export type Ask = (method: string, params?: object) => Promise<void>;

/** A piece of the page. It is changed in place, since a frame that is made anew would load again. */
export interface Part {
  element: HTMLElement;
  update(state: NetworkState): void;
}

export interface Face {
  icon: Parameters<typeof icon>[0];
  label: string;
  /** Says in a sentence what a click does. */
  title: string;
  act(): unknown;
  /** A fault is in force, and a click ends it. */
  isOn?: boolean;
  isDisabled?: boolean;
}

/** A button whose words and action follow the network's state. `tone` is the class that gives its colour. */
export function control(tone: string, faceOf: (state: NetworkState) => Face): Part {
  let face: Face | undefined;
  const made = button({ class: `control ${tone}` }, () => face?.act());
  return {
    element: made,
    update(state) {
      const [old, { label, title, isOn = false, isDisabled = false }] = [face, (face = faceOf(state))];
      if (label !== old?.label) made.replaceChildren(icon(face.icon), element("span", {}, label));
      made.setAttribute("aria-label", label);
      made.classList.toggle("on", isOn);
      Object.assign(made, { title, disabled: isDisabled });
    },
  };
}
