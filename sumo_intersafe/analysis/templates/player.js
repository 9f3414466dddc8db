"use strict";

const VIEW_WIDTH_M = 66;
const PAIR_COLOURS = ["#0072b2", "#e69f00"];
const ACTION_COLOURS = { brake: "#e01b24", accelerate: "#00c8ee" };

// A row is time, x, y, heading, length and speed.
function rowAt(rows, time) {
  const next = rows.findIndex((row) => row[0] >= time - 1e-6);
  if (next < 0 || (next === 0 && rows[0][0] > time + 1e-6)) return null;
  if (next === 0) return rows[0];
  const [before, after] = [rows[next - 1], rows[next]];
  const share = (time - before[0]) / (after[0] - before[0]);
  return before.map((value, column) => value + (after[column] - value) * share);
}

function drawVehicle(pen, row, width, fill, action) {
  const [, x, y, heading, length] = row;
  pen.save();
  pen.translate(x, -y);
  pen.rotate(-heading);
  pen.fillStyle = fill;
  pen.fillRect(-length / 2, -width / 2, length, width);
  pen.fillStyle = "#ffffffb0";
  pen.fillRect(length * 0.2, -width * 0.4, Math.min(0.6, length / 8), width * 0.8);
  if (action) {
    pen.strokeStyle = ACTION_COLOURS[action];
    pen.lineWidth = 0.35;
    pen.strokeRect(-length / 2, -width / 2, length, width);
  }
  pen.restore();
}

function drawLabel(pen, text, x, y, scale) {
  pen.save();
  pen.translate(x, -y);
  pen.scale(1 / scale, 1 / scale);
  pen.font = "22px system-ui, sans-serif";
  pen.strokeStyle = "#fff";
  pen.lineWidth = 5;
  pen.strokeText(text, 26, -26);
  pen.fillStyle = "#1c2330";
  pen.fillText(text, 26, -26);
  pen.restore();
}

function drawScene(canvas, clip, time, overrides) {
  const pen = canvas.getContext("2d");
  const scale = canvas.width / VIEW_WIDTH_M;
  pen.resetTransform();
  pen.fillStyle = "#eef2ea";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(scale, 0, 0, scale, canvas.width / 2, canvas.height / 2);
  pen.fillStyle = "#d3d7dc";
  pen.strokeStyle = "#ffffff90";
  pen.lineWidth = 0.06;
  for (const paint of ["fill", "stroke"]) {
    for (const outline of clip.road) {
      pen.beginPath();
      outline.forEach(([x, y]) => pen.lineTo(x, -y));
      pen[paint]();
    }
  }
  const places = new Map(clip.vehicles.map((vehicle) => [vehicle.name, rowAt(vehicle.rows, time)]));
  for (const { name, width } of clip.vehicles.filter(({ name }) => places.get(name))) {
    const fill = PAIR_COLOURS[clip.pair.indexOf(name)] ?? "#7c838c";
    drawVehicle(pen, places.get(name), width, fill, overrides.find((o) => o.vehicle === name)?.action);
  }
  pen.lineWidth = 0.12;
  pen.setLineDash([0.6, 0.4]);
  for (const { vehicle, other, action } of overrides) {
    const ends = [places.get(vehicle), places.get(other)];
    pen.strokeStyle = ACTION_COLOURS[action];
    pen.beginPath();
    if (ends.every(Boolean)) ends.forEach((row) => pen.lineTo(row[1], -row[2]));
    pen.stroke();
  }
  pen.setLineDash([]);
  for (const name of new Set([...clip.pair, ...overrides.map((o) => o.vehicle)])) {
    const row = places.get(name);
    if (row) drawLabel(pen, `${name}, ${row[5].toFixed(1)} m/s`, row[1], row[2], scale);
  }
}

function setUpPlayer(player) {
  const [data, menu, canvas, button, slider, clock, reasons] = [
    "script", "select", "canvas", "button", "input", "output", ".reasons",
  ].map((selector) => player.querySelector(selector));
  const clips = JSON.parse(data.textContent);
  let clip, time, frame = null;

  function show(newTime) {
    time = Math.min(Math.max(newTime, clip.start), clip.end);
    slider.value = time;
    clock.textContent = `${time.toFixed(1)} s`;
    const overrides = clip.overrides.filter((o) => o.start <= time && time <= o.end);
    drawScene(canvas, clip, time, overrides);
    const lines = overrides.length ? overrides.map((o) => o.why) : ["Nobody is overridden."];
    reasons.replaceChildren(...lines.map((textContent) =>
      Object.assign(document.createElement("li"), { textContent })));
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    button.textContent = "Play";
  }

  function play() {
    const from = time >= clip.end || time === clip.moment ? clip.start : time;
    const began = performance.now();
    const tick = () => {
      show(from + (performance.now() - began) / 1000);
      if (time < clip.end) frame = requestAnimationFrame(tick);
      else pause();
    };
    button.textContent = "Pause";
    tick();
  }

  function choose() {
    pause();
    clip = clips[menu.selectedIndex];
    Object.assign(slider, { min: clip.start, max: clip.end });
    show(clip.moment);
  }

  menu.append(...clips.map(({ title }) => new Option(title)));
  menu.addEventListener("change", choose);
  button.addEventListener("click", () => (frame === null ? play() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show(Number(slider.value));
  });
  choose();
}

document.querySelectorAll(".player").forEach(setUpPlayer);
