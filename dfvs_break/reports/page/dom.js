// Builds elements. A string child becomes a text node, so no name is ever parsed as markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const span = (style, ...children) => html("span", { class: style }, children);
const button = (style, onclick, ...children) => html("button", { type: "button", class: style, onclick }, children);

const count = (amount, [one, many]) => `${amount.toLocaleString("en")} ${amount === 1 ? one : many}`;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

// The end of a dotted name or a path tells more than its start.
const lastPart = (text, most) => (text.length > most ? `\u2026${text.slice(1 - most)}` : text);

// Lets a long name or path wrap at its dots and slashes rather than anywhere.
const wrappable = (text) =>
  text.split(/(?<=\w[./])(?=[A-Za-z_])/).map((part, index) => [index > 0 && html("wbr", {}), part]);

// A list that builds its entries a page at a time, so that thousands cost nothing until they are asked for.
function pagedList(things, pageSize, build) {
  const list = html("ul", {});
  let shown = 0;
  const more = html("li", {});
  const extend = (size) => {
    more.remove();
    const page = things.slice(shown, shown + size).map((thing) => html("li", {}, build(thing)));
    list.append(...page);
    shown += page.length;
    if (shown < things.length) {
      const showMore = () => extend(Math.max(pageSize, 100))[0].querySelector("button")?.focus();
      more.replaceChildren(button("more", showMore, `${(things.length - shown).toLocaleString("en")} more\u2026`));
      list.append(more);
    }
    return page;
  };
  extend(things.length === pageSize + 1 ? things.length : pageSize);
  return list;
}
