// Builds elements. Text only ever goes in as text, so nothing that a user wrote can become markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes An attribute whose name starts with "on" is an event listener.
 * @param {Child[]} children
 */
function populate(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? '' : `${value}`);
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child instanceof Node || typeof child === 'string'));
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Attributes} [attributes] @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) => populate(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} [attributes] @param {Child[]} children */
export const svg = (tag, attributes = {}, ...children) =>
  populate(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @param {Child[]} children */
export const paragraph = (...children) => html('p', {}, ...children);

/** @param {Child[]} children */
export const aside = (...children) => html('p', { class: 'quiet' }, ...children);

/** A place for messages, which a screen reader speaks as they come. */
export const notice = () => html('div', { class: 'notice', role: 'alert' });

/** A warning that came with a result. @param {string} text */
export const toCheck = (text) => html('p', { class: 'notice' }, `Check: ${text}`);

/** Replaces a view's content, and moves a screen reader to its heading.
 * @param {HTMLElement} view @param {Child[]} children */
export function show(view, ...children) {
  fill(view, ...children);
  const heading = view.querySelector('h1');
  if (heading && view.isConnected) {
    document.title = `${heading.textContent} · CatEngine`;
    heading.tabIndex = -1;
    heading.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

let fields = 0;

/** @param {string} label @param {HTMLElement} control */
export function field(label, control) {
  control.id = `field-${++fields}`;
  return html('div', { class: 'field' }, html('label', { for: control.id }, label), control);
}

/** @param {[value: string, label: string][]} choices @param {string} [chosen] */
export const options = (choices, chosen) =>
  choices.map(([value, label]) => html('option', { value, selected: value === chosen }, label));

/** @param {[value: string, label: string][]} choices @param {string} [chosen] */
export const select = (choices, chosen) => html('select', {}, ...options(choices, chosen));

/** @param {string} label @param {string[]} header @param {Child[][]} rows */
export const table = (label, header, rows) =>
  html(
    'div',
    { class: 'table', role: 'region', 'aria-label': label, tabindex: 0 },
    html(
      'table',
      {},
      html(
        'thead',
        {},
        html('tr', {}, ...header.map((name, at) => html('th', { scope: 'col' }, name || `Column ${at + 1}`))),
      ),
      html('tbody', {}, ...rows.map((cells) => html('tr', {}, ...cells.map((cell) => html('td', {}, cell))))),
    ),
  );

/** @param {string} name @param {BlobPart[]} content @param {string} [type] */
export function download(name, content, type = 'text/csv') {
  const address = URL.createObjectURL(new Blob(content, { type }));
  html('a', { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** @param {string} label @param {(event: MouseEvent) => unknown} onclick @param {string} [kind] */
export const button = (label, onclick, kind) => html('button', { type: 'button', class: kind, onclick }, label);

/** @param {Child[]} children */
export const actions = (...children) => html('div', { class: 'actions' }, ...children);

/** A form that is handled here. It takes no second submit while it is at work.
 * @param {() => unknown} submit @param {Child[]} children */
export function form(submit, ...children) {
  let isBusy = false;
  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    try {
      await submit();
    } finally {
      isBusy = false;
    }
  }
  return html('form', { onsubmit }, ...children);
}

/** Lets only the last of several requests under way show its result. */
export function latestOnly() {
  let turns = 0;
  return () => {
    const turn = ++turns;
    return () => turn === turns;
  };
}
