// Talks to the server. Markup comes only from its templates, which escape; here text is only ever set as text.

export async function ask(address, options = {}) {
  const response = await fetch(address, { ...options, headers: { "X-Whatelse": "1" } }).catch(() => {
    throw new Error("The workbench does not answer. Is it still running?");
  });
  if (response.status === 401) location.assign("/");
  if (!response.headers.get("Content-Type")?.includes("json")) return response;
  const answer = await response.json();
  if (answer.error) throw new Error(answer.error);
  if (answer.go) {
    location.assign(answer.go);
    return new Promise(() => {}); // the page is on its way out
  }
  return answer;
}

export async function markup(address) {
  return (await ask(address)).text();
}

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function complain(place, error) {
  place.querySelector(":scope > .error")?.remove();
  const message = make("p", { className: "error", role: "alert" }, error.message);
  place.append(message);
  message.scrollIntoView({ block: "nearest" });
}

// A tag such as gen_2 stays as it was written.
export const sentence = (text) => text.replace(/^[a-z](?=[a-z']*([ ,:]|$))/, (letter) => letter.toUpperCase());
