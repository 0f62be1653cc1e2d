// Gives every page its behaviour, by the data- attributes in its markup.
import { ask, complain, make, markup } from "./server.js";

const pause = (seconds) => new Promise((done) => setTimeout(done, seconds * 1000));
const parse = (text) => new DOMParser().parseFromString(text, "text/html");

const behaviours = {
  load: (place) => fill(place, place.dataset.load),
  opens: (branch) =>
    branch.addEventListener("toggle", () => fill(branch.lastElementChild, branch.dataset.opens), { once: true }),
  more: (button) => button.addEventListener("click", () => more(button)),
  auto: (form) => form.addEventListener("change", ({ target }) => target.type === "text" || form.requestSubmit()),
  suggest,
  follow,
  forecast,
  player: async (place) => (await import("./player.js")).start(place),
  layers: async (place) => (await import("./layers.js")).start(place),
  console: async (place) => (await import("./console.js")).start(place),
};
const awake = new WeakSet();

function wake(root) {
  for (const element of root.querySelectorAll(Object.keys(behaviours).map((name) => `[data-${name}]`).join())) {
    if (awake.has(element)) continue;
    awake.add(element);
    for (const name of Object.keys(behaviours).filter((name) => name in element.dataset)) {
      Promise.resolve(behaviours[name](element)).catch((error) => complain(element, error));
    }
  }
}

// Only the answer to the latest request for a place is shown.
async function fill(place, address) {
  place.wanted = address;
  if (!place.children.length) place.append(make("p", { className: "waiting" }, "Working it out"));
  const answer = await markup(address).catch((error) => error);
  if (place.wanted !== address) return;
  place.innerHTML = answer instanceof Error ? "" : answer;
  if (answer instanceof Error) complain(place, answer);
  wake(place);
}

async function more(button) {
  const place = button.parentElement;
  button.disabled = true;
  await markup(button.dataset.more).then((text) => (button.outerHTML = text), (error) => complain(place, error));
  wake(place);
}

function suggest(input) {
  const list = make("datalist", { id: `choices-${Math.random()}` });
  let timer;
  input.setAttribute("list", list.id);
  input.after(list);
  for (const event of ["focus", "input"]) {
    input.addEventListener(event, () => {
      clearTimeout(timer);
      const within = input.form.elements[input.dataset.within]?.value ?? "";
      const address = `${input.dataset.suggest}&${new URLSearchParams({ q: input.value, within })}`;
      timer = setTimeout(() => fill(list, address), 150);
    });
  }
}

async function follow(place) {
  while (place.querySelector("[data-active]")) {
    await pause(0.4);
    const fresh = [...parse(await markup(place.dataset.follow)).body.children];
    // What has not changed stays, so that a click on Cancel is never lost to a redraw.
    const old = [...place.children];
    if (old.length !== fresh.length) place.replaceChildren(...fresh);
    else old.forEach((child, n) => child.isEqualNode(fresh[n]) || child.replaceWith(fresh[n]));
  }
}

function forecast(form) {
  const update = () => {
    const fields = new URLSearchParams(new FormData(form));
    fields.delete("proof");
    form.querySelector("#forecast").replaceChildren();
    fill(form.querySelector("#forecast"), `/runs/forecast?${fields}`);
  };
  form.addEventListener("change", update);
  update();
}

// A form is sent from here, so that a refusal shows beside it and nothing that was typed is lost.
async function send(form, button) {
  const setting = (name) => button?.getAttribute(`form${name}`) ?? form.getAttribute(name);
  const [action, fields] = [setting("action"), new FormData(form, button)];
  const address = `${action}?${new URLSearchParams(fields)}`;
  const response = await (setting("method") === "post" ? ask(action, { method: "POST", body: fields }) : ask(address));
  if (button?.dataset.download) {
    make("a", { href: URL.createObjectURL(await response.blob()), download: button.dataset.download }).click();
  } else if ("swap" in form.dataset) {
    form.replaceWith(parse(await response.text()).getElementById(form.getAttribute("id")));
    history.replaceState(null, "", address);
  } else {
    document.querySelector(form.dataset.into).innerHTML = await response.text();
  }
  wake(document);
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post" && !("script" in form.dataset || "swap" in form.dataset)) return;
  event.preventDefault();
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
  form.querySelector(":scope > .error")?.remove();
  form.ariaBusy = "true";
  await send(form, event.submitter).catch((error) => complain(form, error));
  form.ariaBusy = null;
});

// Shows what others do to the model. A part of the page in which someone has begun to type is left alone.
async function watch({ pulse, seen: atFirst }) {
  const shown = ["version", "run", document.querySelector("[data-follows]")?.dataset.follows];
  let seen = { ...JSON.parse(atFirst), jobs: [] };
  document.addEventListener("input", (event) => event.target.closest("[data-live]")?.removeAttribute("data-live"));
  for (;;) {
    await pause(2);
    const now = document.hidden ? seen : await ask(pulse).catch(() => seen);
    if (now.version !== seen.version) {
      const news = `${now.author} made version ${now.version}: ${now.message}`;
      document.querySelector(".toasts").append(make("p", {}, news));
    }
    if (shown.some((key) => String(now[key]) !== String(seen[key]))) {
      const page = parse(await markup(location.href).catch(() => ""));
      for (const part of document.querySelectorAll("[data-live]")) part.replaceWith(page.getElementById(part.id) ?? part);
      wake(document);
    }
    seen = now;
  }
}

addEventListener("pageshow", (event) => event.persisted && location.reload());
wake(document);
if (document.body.dataset.pulse) watch(document.body.dataset);
