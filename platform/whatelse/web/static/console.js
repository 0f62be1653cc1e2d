// The Cypher console: examples, and a field for each parameter of the query.
import { make } from "./server.js";

export function start(form) {
  const known = new Map(Object.entries(JSON.parse(form.dataset.console)));
  const query = form.elements.query;

  function offerParameters() {
    const names = new Set([...query.value.replace(/^\s*\/\/.*/gm, "").matchAll(/\$(\w+)/g)].map((match) => match[1]));
    const fields = [...names].map((name) => {
      const oninput = (event) => known.set(name, event.target.value);
      return make("label", {}, `$${name}`, make("input", { name: `$${name}`, value: known.get(name) ?? "", oninput }));
    });
    form.querySelector(".parameters").replaceChildren(...fields);
  }

  query.addEventListener("input", offerParameters);
  query.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  document.querySelector("[data-examples]").addEventListener("change", (event) => {
    query.value = event.target.value;
    offerParameters();
  });
}
