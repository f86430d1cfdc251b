// The report's chart. `scene.rs` has worked out every name, date and fold; this only places them.
"use strict";
(() => {
  const $ = (id) => document.getElementById(id);
  const scene = JSON.parse($("scene").textContent);
  const canvas = $("chart");
  const pen = canvas.getContext("2d");

  const AXIS = scene.day ? 40 : 24;
  const GAP = 10;
  const MARGIN = 12;
  const ZOOM_STEP = 2;
  // A label stands upright in a bar at least this wide.
  const UPRIGHT_WIDTH = 9;
  const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360];
  const INK = "#1f2933";
  const FONT = "12px system-ui, sans-serif";
  const AXIS_FONT = "11px system-ui, sans-serif";

  const bars = scene.lanes.flatMap((lane, row) => {
    lane.bars = lane.jobs.map(([name, [start, end, release], due, setup, isFixed, colour, details]) => (
      { name, start, end, release, due, setup, isFixed, colour, details, row }));
    lane.stops = scene.calendars[lane.calendar];
    return lane.bars;
  });
  // Bars are tall enough for upright labels, unless they are few or the machines are many.
  const isCrowded = scene.lanes.some((lane) => lane.bars.length > 12);
  const BAR = isCrowded && scene.lanes.length <= 12 ? 64 : 30;
  const LANE = BAR + GAP;

  // The index of the first item for which `isBefore` is false.
  function partition(items, isBefore) {
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isBefore(items[middle])) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  // Each fold with its place on the folded axis.
  let saved = 0;
  const allFolds = scene.folds.map(([from, to]) => {
    const fold = { from, to, at: from - scene.first - saved };
    saved += to - from - scene.seam;
    return fold;
  });
  let folds = scene.isFolded ? allFolds : [];

  function placeOf(time) {
    const fold = folds[partition(folds, (fold) => fold.from <= time) - 1];
    if (!fold) return time - scene.first;
    if (time >= fold.to) return fold.at + scene.seam + time - fold.to;
    return fold.at + (scene.seam * (time - fold.from)) / (fold.to - fold.from);
  }

  function timeOf(place) {
    const fold = folds[partition(folds, (fold) => fold.at <= place) - 1];
    if (!fold) return place + scene.first;
    if (place >= fold.at + scene.seam) return fold.to + place - fold.at - scene.seam;
    return fold.from + ((fold.to - fold.from) * (place - fold.at)) / scene.seam;
  }

  // The part of the axis that is shown, and the size of the canvas.
  const view = { from: 0, span: placeOf(scene.last), left: 0, width: 1, height: 1 };
  let matches = new Set();
  let chosen = null;
  let pointedAt = null;
  const plotWidth = () => Math.max(1, view.width - view.left - MARGIN);
  const xOf = (time) => view.left + ((placeOf(time) - view.from) / view.span) * plotWidth();
  const placeAt = (x) => view.from + ((x - view.left) / plotWidth()) * view.span;
  const topOf = (row) => AXIS + GAP / 2 + row * LANE - $("lanes").scrollTop;
  const clip = (x) => Math.min(Math.max(x, view.left), view.width - MARGIN);
  const isFolded = (from, to) => {
    const fold = folds[partition(folds, (fold) => fold.from <= from) - 1];
    return fold !== undefined && to <= fold.to;
  };

  function show(from, span) {
    const whole = placeOf(scene.last);
    view.span = Math.min(Math.max(span, 4, whole / 1e9), whole);
    view.from = Math.min(Math.max(from + (span - view.span) / 2, 0), whole - view.span);
    $("zoom").value = `zoom ${Number((whole / view.span).toFixed(1))}×`;
    redraw();
  }

  function zoom(factor, x = view.left + plotWidth() / 2) {
    const span = Math.max(view.span / factor, Math.min(4, view.span));
    show(placeAt(x) - ((x - view.left) / plotWidth()) * span, span);
  }

  function fill(colour, from, to, top, height) {
    const [left, right] = [clip(xOf(from)), clip(xOf(to))];
    pen.fillStyle = colour;
    pen.fillRect(left, top, right - left, height);
  }

  // A mark with one corner at a time, and the other two at these offsets from there.
  function triangle(colour, time, y, ...corners) {
    const x = xOf(time);
    if (Math.abs(x - clip(x)) > 0.5) return;
    pen.fillStyle = colour;
    pen.beginPath();
    for (const [right, down] of [[0, 0], ...corners]) pen.lineTo(x + right, y + down);
    pen.fill();
  }

  // Order numbers differ at their ends, so a name that ends in a digit keeps its end.
  function shorten(name, room) {
    if (pen.measureText(name).width <= room) return name;
    const letters = [...name];
    for (let count = Math.min(letters.length - 1, Math.floor(room / 4)); count >= 4; count--) {
      const short = /\d$/.test(name) ? `…${letters.slice(-count).join("")}` : `${letters.slice(0, count).join("")}…`;
      if (pen.measureText(short).width <= room) return short;
    }
    return "";
  }

  // The stops of a lane that share time with from..to.
  const stopsWithin = (lane, from, to) =>
    lane.stops.slice(partition(lane.stops, (stop) => stop[1] <= from), partition(lane.stops, (stop) => stop[0] < to));

  // The stretches of from..to that lie between a lane's stops.
  function stretches(lane, from, to) {
    const edges = [from, ...stopsWithin(lane, from, to).flatMap((stop) => [stop[0], stop[1]]), to];
    return edges.flatMap((edge, index) => (index % 2 ? [] : [[edge, edges[index + 1]]]));
  }

  function drawLabel(bar, [left, right], top) {
    const width = right - left;
    if (width < UPRIGHT_WIDTH) return;
    pen.save();
    pen.fillStyle = INK;
    pen.textAlign = "center";
    pen.translate((left + right) / 2, top + BAR / 2 - 1);
    if (pen.measureText(bar.name).width <= width - 2 || width >= BAR) {
      pen.fillText(shorten(bar.name, width - 2), 0, 0);
    } else {
      pen.rotate(-Math.PI / 2);
      pen.font = "10px system-ui, sans-serif";
      pen.fillText(shorten(bar.name, BAR - 7), 1, 0);
    }
    pen.restore();
  }

  function drawBar(bar, lane, top) {
    pen.globalAlpha = matches.size === 0 || matches.has(bar) ? 1 : 0.35;
    if (bar.setup) {
      const parts = scene.setupsPause ? stretches(lane, ...bar.setup) : [bar.setup];
      for (const [from, to] of parts) fill("#7a4fb5", from, to, top + 6, BAR - 12);
    }
    const parts = stretches(lane, bar.start, bar.end);
    let widest = [0, 0];
    parts.forEach(([from, to], index) => {
      const [left, right] = [clip(xOf(from)), clip(xOf(to))];
      if (index > 0) fill("#3e6f9e", parts[index - 1][1], from, top + BAR / 2 - 3, 6);
      fill(bar.colour, from, to, top, BAR);
      if (bar.due !== null && bar.end > bar.due) fill("#c81e1e", from, to, top + BAR - 5, 5);
      // An outline would hide a thin bar's colour, but is all that shows a job of length 0.
      if (right - left >= 3 || bar.start === bar.end) pen.strokeRect(left, top, right - left, BAR);
      if (right - left > widest[1] - widest[0]) widest = [left, right];
    });
    if (bar.isFixed && widest[1] - widest[0] >= 8) triangle(INK, bar.start, top, [8, 0], [0, 8]);
    drawLabel(bar, widest, top);
    pen.globalAlpha = 1;
  }

  function drawLane(lane, top, from, to) {
    if (lane.ready > from) fill("#cbd2d9", from, lane.ready, top, BAR);
    for (const [start, end, pauses] of stopsWithin(lane, from, to)) {
      fill(pauses ? "#e4e8ec" : "#3e4c59", start, end, top - 3, BAR + 6);
    }
    pen.strokeStyle = "#3e4c59";
    pen.lineWidth = 0.6;
    const shown = lane.bars.filter((bar) => bar.end >= from && (bar.setup?.[0] ?? bar.start) <= to);
    for (const bar of shown) drawBar(bar, lane, top);
    pen.fillStyle = INK;
    pen.textAlign = "left";
    pen.fillText(shorten(lane.name, view.left - 12), 8, top + BAR / 2);
  }

  // Round numbers, or the round times of each day on which the clocks do not change.
  function roundTimes(from, to) {
    const perPixel = view.span / plotWidth();
    const ticks = [];
    if (!scene.day) {
      const least = Math.max(1, perPixel * (40 + 8 * String(Math.round(to / scene.scale)).length)) / scene.scale;
      const power = 10 ** Math.floor(Math.log10(least));
      const step = [1, 2, 5, 10].find((factor) => factor * power >= least) * power;
      const first = Math.ceil(from / scene.scale / step);
      const count = Math.min(to / scene.scale / step - first, 2000);
      for (let k = 0; k <= count; k++) {
        ticks.push([(first + k) * step * scene.scale, String(Number(((first + k) * step).toPrecision(15)))]);
      }
      return ticks;
    }
    const minute = scene.day / 1440;
    const step = CLOCK_STEPS.find((step) => step * minute >= 48 * perPixel);
    const two = (number) => String(Math.floor(number)).padStart(2, "0");
    scene.days.forEach(([midnight], index) => {
      const next = scene.days[index + 1]?.[0] ?? midnight;
      if (!step || next < from || midnight > to || Math.abs(next - midnight - scene.day) >= 1) return;
      for (let at = 0; at < 1440; at += step) ticks.push([midnight + at * minute, `${two(at / 60)}:${two(at % 60)}`]);
    });
    return ticks;
  }

  // The lines and the labels of the axis, without those that would crowd each other.
  function axis(from, to) {
    const [lines, labels] = [[], []];
    let free = 0;
    for (const [time, label] of roundTimes(from, to)) {
      const [x, half] = [xOf(time), pen.measureText(label).width / 2];
      if (time < from || time > to || x - half < free || isFolded(time - 0.5, time + 0.5)) continue;
      lines.push(["#e1e5ea", x, AXIS - 5]);
      labels.push([label, Math.min(x - half, view.width - 2 * half), AXIS - 12]);
      free = x + half + 6;
    }
    let lastLine = 0;
    free = 0;
    scene.days.forEach(([time, label], index) => {
      const next = scene.days[index + 1]?.[0] ?? scene.last;
      if (next <= from || time > to) return;
      const [x, width] = [clip(xOf(time)), pen.measureText(label).width];
      if (time >= from && x - lastLine >= 4) lines.push(["#c3cad2", (lastLine = x), 18]);
      const isSliver = time < from && next < to && xOf(next) < x + width;
      if (x < free || x + width > view.width || isSliver || isFolded(time, next)) return;
      labels.push([label, x + 2, 10]);
      free = x + width + 3;
    });
    return [lines, labels];
  }

  function draw() {
    const [from, to] = [timeOf(view.from), timeOf(view.from + view.span)];
    pen.clearRect(0, 0, view.width, view.height);
    pen.textBaseline = "middle";
    pen.font = AXIS_FONT;
    const [lines, labels] = axis(from, to);
    pen.font = FONT;
    const drawLines = (bottom) => {
      for (const [colour, x, top] of lines) {
        pen.fillStyle = colour;
        pen.fillRect(x, top, 1, bottom - top);
      }
    };
    drawLines(view.height);
    scene.lanes.forEach((lane, row) => {
      const top = topOf(row);
      if (top + LANE > AXIS && top < view.height) drawLane(lane, top, from, to);
    });
    for (const fold of folds) fill("#52606d4d", fold.from, fold.to, AXIS, view.height);
    if (chosen && chosen.end >= from && chosen.start <= to) {
      const [left, right] = [clip(xOf(chosen.start)), clip(xOf(chosen.end))];
      pen.strokeStyle = "#000";
      pen.lineWidth = 3;
      pen.strokeRect(left - 1, topOf(chosen.row) - 1, right - left + 2, BAR + 2);
    }
    const marked = pointedAt || chosen;
    if (marked) {
      triangle("#1b7a4b", marked.release, topOf(marked.row) + BAR, [5, 9], [-5, 9]);
      if (marked.due !== null) triangle("#c81e1e", marked.due, topOf(marked.row) + 4, [5, -9], [-5, -9]);
    }
    pen.clearRect(0, 0, view.width, AXIS);
    drawLines(AXIS);
    pen.fillStyle = INK;
    pen.textAlign = "left";
    pen.font = AXIS_FONT;
    for (const label of labels) pen.fillText(...label);
  }

  let isPending = false;
  function redraw() {
    if (isPending) return;
    isPending = true;
    requestAnimationFrame(() => {
      isPending = false;
      draw();
    });
  }

  function resize() {
    $("room").style.height = `${AXIS + scene.lanes.length * LANE}px`;
    [view.width, view.height] = [$("lanes").clientWidth, $("lanes").clientHeight];
    [canvas.width, canvas.height] = [view.width * devicePixelRatio, view.height * devicePixelRatio];
    Object.assign(canvas.style, { width: `${view.width}px`, height: `${view.height}px` });
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = FONT;
    const longest = scene.lanes.reduce((most, lane) => Math.max(most, pen.measureText(lane.name).width), 0);
    view.left = Math.min(longest, 150) + 18;
    draw();
  }

  // The job under a point of the canvas. A thin bar is met from a pixel or two away.
  function barAt(x, y) {
    const lane = scene.lanes[Math.floor((y - AXIS + $("lanes").scrollTop) / LANE)];
    if (!lane || y < AXIS || x < view.left) return undefined;
    const within = (slack) => {
      const [from, to] = [timeOf(placeAt(x - slack)), timeOf(placeAt(x + slack))];
      return lane.bars.find((bar) => bar.start <= to && bar.end >= from);
    };
    return within(0) ?? within(2);
  }

  // Brings a job to the middle of the chart, wide enough to be read.
  function choose(bar, place = "") {
    chosen = bar;
    const [from, to] = [placeOf(bar.start), placeOf(bar.end)];
    const span = Math.max(Math.min(view.span, 14 * (to - from) || view.span), 1.5 * (to - from));
    show((from + to - span) / 2, span);
    $("lanes").scrollTop = (bar.row + 0.5) * LANE - (view.height - AXIS) / 2;
    $("found").textContent = `${place}On ${scene.lanes[bar.row].name}: ${bar.details.replaceAll("\n", "; ")}`;
  }

  let found = [];
  function goTo(index) {
    const at = (index + found.length) % found.length;
    choose(found[at], found.length > 1 ? `Match ${at + 1} of ${found.length} (Enter for the next). ` : "");
  }

  function search() {
    const wanted = $("search").value.trim().toLowerCase();
    const isExact = (bar) => bar.name.toLowerCase() === wanted;
    found = wanted ? bars.filter((bar) => bar.name.toLowerCase().includes(wanted)) : [];
    found.sort((a, b) => isExact(b) - isExact(a) || a.start - b.start);
    matches = new Set(found);
    chosen = null;
    $("found").textContent = wanted ? "No job has such a name." : "";
    if (found.length > 0) goTo(0);
    redraw();
  }

  $("search").addEventListener("input", search);
  $("search").addEventListener("keydown", (event) => {
    if (event.key === "Enter" && found.length > 0) goTo(found.indexOf(chosen) + (event.shiftKey ? -1 : 1));
  });
  for (const link of document.querySelectorAll("a[data-bar]")) {
    link.addEventListener("click", () => {
      $("search").value = "";
      search();
      choose(bars[link.dataset.bar]);
    });
  }

  $("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
  $("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
  $("zoom-all").addEventListener("click", () => show(0, placeOf(scene.last)));
  $("fold").checked = scene.isFolded;
  $("fold").addEventListener("change", () => {
    const [from, to] = [timeOf(view.from), timeOf(view.from + view.span)];
    folds = $("fold").checked ? allFolds : [];
    show(placeOf(from), placeOf(to) - placeOf(from));
  });

  const pan = (pixels) => show(view.from + (pixels / plotWidth()) * view.span, view.span);
  canvas.addEventListener("dblclick", (event) => zoom(event.shiftKey ? 1 / ZOOM_STEP : ZOOM_STEP, event.offsetX));
  canvas.addEventListener("wheel", (event) => {
    if (event.ctrlKey || event.metaKey) zoom(ZOOM_STEP ** (-event.deltaY / 200), event.offsetX);
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(event.deltaX);
    else return;
    event.preventDefault();
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const action = {
      "+": () => zoom(ZOOM_STEP),
      "-": () => zoom(1 / ZOOM_STEP),
      ArrowLeft: () => pan(-plotWidth() / 5),
      ArrowRight: () => pan(plotWidth() / 5),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    action();
    event.preventDefault();
  });

  let grabbedAt = null;
  canvas.addEventListener("pointerdown", (event) => {
    grabbedAt = event.clientX;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", () => (grabbedAt = null));
  canvas.addEventListener("pointerleave", () => {
    $("tip").hidden = true;
    pointedAt = null;
    redraw();
  });
  canvas.addEventListener("pointermove", (event) => {
    if (grabbedAt !== null) {
      pan(grabbedAt - event.clientX);
      grabbedAt = event.clientX;
    }
    const [tip, bar] = [$("tip"), grabbedAt === null && barAt(event.offsetX, event.offsetY)];
    tip.hidden = !bar;
    if (bar !== pointedAt) redraw();
    pointedAt = bar;
    if (!bar) return;
    tip.textContent = bar.details;
    tip.style.left = "0";
    const isLow = event.clientY + tip.offsetHeight + 16 > innerHeight;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 24))}px`;
    tip.style.top = `${isLow ? event.clientY - tip.offsetHeight - 8 : event.clientY + 16}px`;
  });
  $("lanes").addEventListener("scroll", redraw);
  addEventListener("resize", resize);

  $("viewer").hidden = false;
  resize();
  show(0, view.span);
})();
