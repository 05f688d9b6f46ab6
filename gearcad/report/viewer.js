// Moves the parts in the 3D view and in the sections. One angle, the input's, drives both.
(function () {
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const [view, turn, apart, play] = ["view", "turn", "apart", "play"].map((id) => document.getElementById(id));
  const unpacked = (text, Kind) => new Kind(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  for (const part of Object.values(scene.parts)) {
    part.points = unpacked(part.points, Float32Array);
    part.faces = unpacked(part.faces, Uint32Array);
  }

  function pose(body, angle) {
    const c = Math.cos(body.orbit * angle), s = Math.sin(body.orbit * angle), [u, v] = body.offset;
    return { x: body.pivot[0] + c * u - s * v, y: body.pivot[1] + s * u + c * v, turn: body.turn + body.spin * angle };
  }

  // The main axis lies across the page.
  function placed(body, angle, share) {
    const at = pose(body, angle), points = scene.parts[body.part].points, count = points.length / 3;
    const c = Math.cos(at.turn), s = Math.sin(at.turn), upright = Math.cos(body.tilt), lean = Math.sin(body.tilt);
    const x = new Float32Array(count), y = new Float32Array(count), z = new Float32Array(count);
    for (let n = 0; n < count; n++) {
      const across = c * points[3 * n] - s * points[3 * n + 1], along = points[3 * n + 2] + body.z;
      x[n] = upright * along - lean * across + share * body.apart;
      y[n] = at.x + upright * across + lean * along;
      z[n] = at.y + s * points[3 * n] + c * points[3 * n + 1];
    }
    return { x, y, z };
  }

  const angle = () => (Number(turn.value) * Math.PI) / 180;
  const named = new Set();
  const traces = scene.bodies.map((body) => {
    const faces = scene.parts[body.part].faces, count = faces.length / 3;
    const [i, j, k] = [0, 1, 2].map((row) => faces.subarray(row * count, (row + 1) * count));
    const first = !named.has(body.part) && Boolean(named.add(body.part));
    return {
      type: "mesh3d", ...placed(body, angle(), Number(apart.value)), i, j, k, color: body.colour, flatshading: true,
      name: body.part, legendgroup: body.part, showlegend: first, hoverinfo: "skip",
      lighting: { ambient: 0.55, diffuse: 0.7, specular: 0.05, facenormalsepsilon: 0, vertexnormalsepsilon: 0 },
    };
  });
  const hidden = { visible: false }, far = view.clientWidth < 600 ? 1.6 : 1;
  Plotly.newPlot(view, traces, {
    margin: { l: 0, r: 0, t: 0, b: 0 }, uirevision: 1, legend: { orientation: "h", y: 0, yanchor: "top" },
    scene: { aspectmode: "data", xaxis: hidden, yaxis: hidden, zaxis: hidden,
             camera: { eye: { x: 1.3 * far, y: -1.7 * far, z: 0.7 * far } } },
  }, { responsive: true, displayModeBar: false }).then(() => (view.dataset.drawn = "0"));

  const SVG = "http://www.w3.org/2000/svg", paths = [];
  for (let plane = 0; plane < scene.planes; plane++) {
    const drawing = document.getElementById("sections").appendChild(document.createElementNS(SVG, "svg"));
    const flipped = drawing.appendChild(document.createElementNS(SVG, "g"));
    flipped.setAttribute("transform", "scale(1 -1)");
    for (const body of scene.bodies.filter((own) => own.outlines[plane])) {
      const path = flipped.appendChild(document.createElementNS(SVG, "path"));
      path.setAttribute("d", body.outlines[plane]);
      path.setAttribute("fill", body.colour);
      paths.push([path, body]);
    }
    moveSections();
    const box = drawing.getBBox();
    drawing.setAttribute("viewBox", [box.x - 1, box.y - 1, box.width + 2, box.height + 2].join(" "));
  }

  function moveSections() {
    for (const [path, body] of paths) {
      const at = pose(body, angle());
      path.setAttribute("transform", `translate(${at.x} ${at.y}) rotate(${(at.turn * 180) / Math.PI})`);
    }
  }

  let waiting = false;
  function moveView() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      const moved = scene.bodies.map((body) => placed(body, angle(), Number(apart.value)));
      const update = Object.fromEntries(["x", "y", "z"].map((axis) => [axis, moved.map((own) => own[axis])]));
      Plotly.restyle(view, update).then(() => (view.dataset.drawn = String(Number(view.dataset.drawn) + 1)));
    });
  }

  let last = null;
  function step(now) {
    if (last === null) return;
    turn.value = (Number(turn.value) + 0.06 * Math.max(now - last, 0)) % Number(turn.max);
    last = now;
    moveSections();
    requestAnimationFrame(step);
  }
  turn.addEventListener("input", () => (moveSections(), moveView()));
  apart.addEventListener("input", moveView);
  play.addEventListener("click", () => {
    last = last === null ? performance.now() : null;
    play.textContent = last === null ? "Run the gears" : "Stop";
    last === null ? moveView() : requestAnimationFrame(step);
  });
})();
