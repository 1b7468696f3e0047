// The functions that a search has found, each a button that narrows the search to it.
import { placeKey } from "../../../runtime/model/tree.ts";
import type { Place } from "../../../runtime/model/types.ts";
import { button, el, firstOf, placeLabel } from "../dom.ts";
import { counted, percent } from "../words.ts";

const MOST_AT_FIRST = 8;

export interface Choice {
  place: Place;
  share: number;
}

/** `chosen` is a `placeKey`. `choose` gets one, or `undefined` when the chosen function is pressed again. */
export function choiceButtons(
  choices: Choice[],
  chosen: string | undefined,
  choose: (key?: string) => void,
): HTMLElement[] {
  let pressed: HTMLElement | undefined;
  const choiceButton = ({ place, share }: Choice): HTMLElement => {
    const toggle = (): void => {
      if (pressed) pressed.ariaPressed = "false";
      pressed = pressed === element ? undefined : element;
      element.ariaPressed = String(pressed === element);
      choose(pressed && placeKey(place));
    };
    const element = button("button", toggle, placeLabel(place), " ", el("span", percent(share)));
    if (placeKey(place) === chosen) pressed = element;
    element.ariaPressed = String(pressed === element);
    return element;
  };
  if (choices.length < 2) return [];
  return [
    el("span.caption", `${counted(choices.length, "function")} match. Pick one:`),
    ...firstOf(choices, MOST_AT_FIRST, choiceButton, (rest) =>
      el("button.rest", `and ${counted(rest.length, "other")}`),
    ),
  ];
}
