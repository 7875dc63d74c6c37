// Figures with sliders. epilib.chapter.live writes each one's description and equations.
(() => {
  const STEPS_PER_DAY = 40;
  const NUMBER = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
  const DASHES = [[], [9, 5], [2, 4], [9, 4, 2, 4]];

  // Classical RK4, a day at a time, so that a response on any whole day falls between steps.
  function solve(spec, model, sliders) {
    const y = Float64Array.from(model.initial(sliders));
    const after = model.parameters(sliders);
    const [daySlider, switched] = spec.switch ?? [0, []];
    const before = after.map((value, n) => (switched.includes(n) ? 0 : value));
    const [k1, k2, k3, k4, trial] = Array.from({ length: 5 }, () => new Float64Array(y.length));
    const h = 1 / STEPS_PER_DAY;
    const along = (slope, length) => {
      for (let n = 0; n < y.length; n++) trial[n] = y[n] + length * slope[n];
      return trial;
    };
    const curves = spec.columns.map((column) => [y[column]]);
    for (const day of spec.times.slice(0, -1)) {
      const p = day < sliders[daySlider] ? before : after;
      for (let step = 0; step < STEPS_PER_DAY; step++) {
        const t = day + step * h;
        model.rates(t, y, p, k1);
        model.rates(t + h / 2, along(k1, h / 2), p, k2);
        model.rates(t + h / 2, along(k2, h / 2), p, k3);
        model.rates(t + h, along(k3, h), p, k4);
        for (let n = 0; n < y.length; n++) y[n] += (h / 6) * (k1[n] + 2 * (k2[n] + k3[n]) + k4[n]);
      }
      spec.columns.forEach((column, n) => curves[n].push(y[column]));
    }
    return curves;
  }

  function readouts(spec, model, sliders, curves) {
    const values = model ? model.readouts(sliders).map((value, n) => [spec.readouts[n], value]) : [];
    if (spec.points) {
      const squares = spec.points.map((seen, n) => (seen === null ? 0 : (curves[0][n] - seen) ** 2));
      values.push(["Sum of squared errors", squares.reduce((a, b) => a + b)]);
    }
    return values;
  }

  function draw(spec, holder) {
    const series = spec.labels.map((label, n) => ({
      label, stroke: spec.colours[n], width: 2, dash: DASHES[n], points: { show: false },
    }));
    if (spec.points) {
      const points = { show: true, size: 7, fill: "#000" };
      series.push({ label: "Observed", stroke: "#000", paths: () => null, points });
    }
    const size = () => ({ width: holder.clientWidth, height: 320 });
    const plot = new uPlot({
      ...size(),
      series: [{}, ...series],
      scales: { x: { time: false } },
      axes: [{ label: spec.time_label }, { label: spec.unit, size: 56 }],
      legend: { live: false },
      cursor: { show: false },
    }, null, holder);
    new ResizeObserver(() => requestAnimationFrame(() => plot.setSize(size()))).observe(holder);
    return plot;
  }

  window.startLive = (spec, model) => {
    const figure = document.getElementById(spec.name);
    const inputs = [...figure.querySelectorAll("[type=range]")];
    figure.hidden = false;
    const plot = draw(spec, figure.querySelector(".plot"));
    const update = () => {
      const sliders = inputs.map((input) => input.valueAsNumber);
      const curves = model
        ? solve(spec, model, sliders)
        : spec.frames[Math.round((sliders[0] - inputs[0].min) / inputs[0].step)];
      const values = readouts(spec, model, sliders, curves);
      plot.setData([spec.times, ...curves, ...(spec.points ? [spec.points] : [])]);
      figure.querySelector(".readout").textContent = values
        .map(([label, value]) => `${label}: ${NUMBER.format(value)}`)
        .join(" · ");
      figure.shown = { plot, readouts: Object.fromEntries(values) };
    };
    const settle = () => {
      for (const input of inputs) input.nextElementSibling.value = input.value;
      update();
    };
    figure.addEventListener("input", ({ target }) => {
      if (target.type === "range") return settle();
      // A slider takes its nearest position. The box shows that only when the typing is over.
      if (target.value) target.previousElementSibling.value = target.value;
      update();
    });
    figure.addEventListener("change", settle);
    // Reset moves the sliders, and Back restores them, only after these events and with no other.
    figure.addEventListener("reset", () => setTimeout(settle));
    addEventListener("pageshow", () => setTimeout(settle));
    settle();
    document.getElementById(`${spec.name}-still`)?.toggleAttribute("hidden", true);
  };
})();
