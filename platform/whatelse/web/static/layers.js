// Draws the planes in three dimensions on a plain canvas, which needs no graphics card.
import { ask, make, markup, sentence } from "./server.js";

const COLOURS = { normal: "#4cc39a", changed: "#62a9ee", down: "#f5b13d", failed: "#ff5f4d" };
const EDGE = 1.1; // half a plane's width; elements lie within 1
const MOST_LABELS = 70;

export async function start(place) {
  const scene = await ask(place.dataset.layers);
  const canvas = place.querySelector("canvas");
  const nodes = scene.nodes.map(([name, label, plane, x, y, isEdge]) => ({ name, label, plane, x, y, isEdge }));
  const world = {
    nodes,
    links: scene.links.map((ends) => ends.map((end) => nodes[end])),
    planes: scene.planes.map((name) => ({ name: sentence(name), shown: true, count: make("small") })),
    view: { turn: -0.5, tilt: scene.planes.length > 2 ? 0.3 : 0.6, zoom: 1, x: 0, y: 0 },
    chosen: [],
  };
  let waiting = false;

  function redraw() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw(canvas, world);
      place.dataset.drawn = nodes.length;
    });
  }

  let timer;
  async function describe() {
    const chosen = world.chosen;
    const query = (node) => new URLSearchParams({ name: node.name, taken: place.moment?.taken ?? 0 });
    const pieces = await Promise.all(chosen.map((node) => markup(`${place.dataset.status}&${query(node)}`)));
    if (chosen.length && chosen === world.chosen) {
      place.querySelector("#status").innerHTML = pieces.map((piece) => `<div>${piece}</div>`).join("");
    }
  }

  function colour() {
    const counts = world.planes.map(() => ({ all: 0, out: 0 }));
    for (const node of nodes) {
      node.health = place.moment?.health.get(node.name) ?? "normal";
      counts[node.plane].all += 1;
      counts[node.plane].out += isOut(node);
    }
    counts.forEach(({ all, out }, n) => {
      world.planes[n].count.textContent = `${out.toLocaleString("en")} of ${all.toLocaleString("en")} out`;
    });
    clearTimeout(timer);
    timer = setTimeout(describe, 100);
    redraw();
  }

  for (const plane of world.planes) {
    const onchange = (event) => ((plane.shown = event.target.checked), redraw());
    const box = make("input", { type: "checkbox", checked: true, onchange });
    const name = make("span", { className: "grow" }, plane.name);
    place.querySelector("#planes").append(make("label", { className: "row" }, box, name, plane.count));
  }
  const note = scene.located ? "Placed by their coordinates." : "The model has no coordinates, so this is not a map.";
  place.querySelector("#planes").append(make("small", {}, note));
  steer(place, canvas, world.view, redraw, (x, y) => {
    world.chosen = nearest(world, x, y);
    describe();
    redraw();
  });
  place.addEventListener("moment", colour);
  new ResizeObserver(redraw).observe(canvas);
  colour();
}

const isOut = (node) => node.health === "down" || node.health === "failed";

function steer(place, canvas, view, redraw, choose) {
  let dragged = null;
  const zoom = (factor) => {
    const change = Math.min(Math.max(view.zoom * factor, 0.4), 200) / view.zoom;
    Object.assign(view, { zoom: view.zoom * change, x: view.x * change, y: view.y * change });
    redraw();
  };
  const turn = (across, down) => {
    view.turn += across / 180;
    view.tilt = Math.min(Math.max(view.tilt + down / 220, 0.05), Math.PI / 2);
    redraw();
  };
  canvas.onpointerdown = (event) => {
    dragged = 0;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = ({ movementX, movementY, shiftKey }) => {
    if (dragged === null) return;
    dragged += Math.abs(movementX) + Math.abs(movementY);
    if (shiftKey) Object.assign(view, { x: view.x + movementX, y: view.y + movementY });
    turn(shiftKey ? 0 : movementX, shiftKey ? 0 : movementY);
  };
  canvas.onpointerup = (event) => {
    if (dragged < 5) choose(event.offsetX, event.offsetY);
    dragged = null;
  };
  canvas.onwheel = (event) => (event.preventDefault(), zoom(Math.exp(-event.deltaY / 500)));
  canvas.onkeydown = (event) => {
    const arrow = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    if (arrow) event.preventDefault(), turn(...arrow);
    zoom({ "+": 1.3, "-": 0.77 }[event.key] ?? 1);
  };
  for (const button of place.querySelectorAll("[data-zoom]")) button.onclick = () => zoom(Number(button.dataset.zoom));
}

// Return the element under a point, or else both ends of the link there.
function nearest({ nodes, links, planes }, x, y) {
  const shown = (node) => planes[node.plane].shown;
  const least = (items, distance, within) =>
    items.reduce((best, item) => (distance(item) < best[0] ? [distance(item), item] : best), [within])[1];
  const toLink = ([{ spot: [ax, ay] }, { spot: [bx, by] }]) => {
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const share = Math.min(Math.max(along, 0), 1);
    return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
  };
  const node = least(nodes.filter(shown), ({ spot }) => Math.hypot(spot[0] - x, spot[1] - y), 14);
  return node ? [node] : least(links.filter((ends) => ends.every(shown)), toLink, 8) ?? [];
}

function projection(width, height, { turn, tilt, zoom, x: left, y: top }, levels) {
  const gap = Math.min(0.95, 2.3 / Math.max(levels - 1, 1));
  const scale = Math.min(width / 3.5, height / (gap * (levels - 1) + (levels > 2 ? 1.35 : 2.2))) * zoom;
  const [cosTurn, sinTurn, cosTilt, sinTilt] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
  return (x, y, level) => {
    const [across, away, up] = [x * cosTurn - y * sinTurn, x * sinTurn + y * cosTurn, (level - (levels - 1) / 2) * gap];
    const size = (scale * 14) / (14 + away * cosTilt - up * sinTilt);
    return [width / 2 + left + across * size, height / 2 + top - (away * sinTilt + up * cosTilt) * size];
  };
}

function draw(canvas, { nodes, links, planes, view, chosen }) {
  const [width, height, pen] = [canvas.clientWidth, canvas.clientHeight, canvas.getContext("2d")];
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  pen.scale(devicePixelRatio, devicePixelRatio);
  const shown = planes.filter((plane) => plane.shown);
  const levels = planes.map((plane) => shown.indexOf(plane));
  const project = projection(width, height, view, shown.length);
  const radius = Math.min(Math.max(70 / Math.sqrt(nodes.length), 0.9) * Math.sqrt(view.zoom), 6);
  const faint = Math.min(1, Math.max(0.25, 600 / links.length) * view.zoom);
  for (const node of nodes) node.spot = project(node.x, node.y, levels[node.plane]);

  // One long path is far slower to stroke than many short ones.
  const lines = (pairs, style, alpha) => {
    Object.assign(pen, { strokeStyle: style, globalAlpha: alpha });
    for (const [one, other] of pairs) {
      if (Math.abs(one.spot[0] - other.spot[0]) + Math.abs(one.spot[1] - other.spot[1]) < radius) continue;
      pen.beginPath();
      pen.moveTo(...one.spot);
      pen.lineTo(...other.spot);
      pen.stroke();
    }
    pen.globalAlpha = 1;
  };

  shown.forEach((plane, level) => {
    const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => project(x * EDGE, y * EDGE, level));
    const own = links.filter((ends) => {
      const [one, other] = ends.map((end) => levels[end.plane]);
      return Math.max(one, other) === level && Math.min(one, other) >= 0;
    });
    const between = own.filter(([one, other]) => one.plane !== other.plane);
    const thin = Math.min(0.45, 14 / Math.sqrt(between.length * nodes.length) + 0.03);
    lines(between.filter((ends) => !ends.every(isOut)), "#b79cf5", thin);
    lines(between.filter((ends) => ends.every(isOut)), COLOURS.down, thin * 1.5);
    pen.beginPath();
    corners.forEach((corner) => pen.lineTo(...corner));
    pen.closePath();
    Object.assign(pen, { fillStyle: "#26405f70", strokeStyle: "#5f7ea6", lineWidth: 1 });
    pen.fill();
    pen.stroke();
    lines(own.filter(([one, other]) => one.plane === other.plane), "#9db4d1", faint * 0.8);
    const here = nodes.filter((node) => levels[node.plane] === level);
    for (const [health, fillStyle] of Object.entries(COLOURS)) {
      pen.fillStyle = fillStyle;
      for (const { spot, isEdge } of here.filter((node) => node.health === health)) {
        dot(pen, spot, radius * (health === "failed" ? 1.3 : 1) * (isEdge ? 0.55 : 1));
      }
    }
    const [x, y] = corners.reduce((left, corner) => (corner[0] < left[0] ? corner : left));
    Object.assign(pen, { fillStyle: "#fff", font: "600 14px system-ui, sans-serif" });
    pen.fillText(plane.name, Math.max(x - pen.measureText(plane.name).width - 10, 8), y + 4);
  });

  const inSight = ({ plane, spot: [x, y] }) => planes[plane].shown && x > 0 && x < width && y > 0 && y < height;
  const visible = nodes.filter(inSight);
  label(pen, [...chosen.filter(inSight), ...(visible.length <= MOST_LABELS ? visible : [])], radius);
  pen.lineWidth = 2;
  lines(chosen.length === 2 ? [chosen] : [], "#fff", 1);
  for (const { spot } of chosen.filter(inSight)) pen.strokeRect(spot[0] - 9, spot[1] - 9, 18, 18);
}

function dot(pen, [x, y], radius) {
  if (radius < 2) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

// A label that would cover an earlier one is left out.
function label(pen, nodes, radius) {
  Object.assign(pen, { fillStyle: "#dbe5f1", font: "11px system-ui, sans-serif" });
  const written = [];
  for (const { label: text, spot: [x, y] } of nodes) {
    const width = pen.measureText(text).width + 2 * radius + 6;
    if (written.some((other) => Math.abs(other.y - y) < 12 && x < other.x + other.width && other.x < x + width)) continue;
    written.push({ x, y, width });
    pen.fillText(text, x + radius + 5, y + 4);
  }
}
