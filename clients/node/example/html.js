/** Markup that is safe to send. */
export class Html {
  #text;

  /** @param {string} text */
  constructor(text) {
    this.#text = text;
  }

  toString() {
    return this.#text;
  }
}

/** @typedef {Html | Html[] | string | null | undefined | false} Part */

/**
 * Escapes every value but other markup made here, so that no page can forget to.
 * @param {TemplateStringsArray} markup
 * @param {Part[]} parts
 */
export function html(markup, ...parts) {
  return new Html(String.raw({ raw: markup }, ...parts.map(render)));
}

/**
 * @param {Part} part
 * @returns {string}
 */
function render(part) {
  if (part instanceof Html) return part.toString();
  if (Array.isArray(part)) return part.map(render).join("");
  return part ? part.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`) : "";
}
