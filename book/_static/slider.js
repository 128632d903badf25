// Shows the stored run that a slider points at. epilib/display/sliders/page.py writes the rest.
document.addEventListener("DOMContentLoaded", () => {
  for (const slider of document.querySelectorAll("div.slider")) {
    const stops = JSON.parse(slider.querySelector("script").textContent);
    const input = slider.querySelector("input");
    const each = (selector, update) => slider.querySelectorAll(selector).forEach(update);
    const show = () => {
      const stop = stops[input.value];
      input.setAttribute("aria-valuetext", stop.spoken);
      each("[data-value]", (element) => (element.textContent = stop.value));
      each("[data-threshold]", (element, k) => (element.textContent = stop.thresholds[k]));
      each("[data-regime]", (element, k) => (element.hidden = k !== stop.regime));
      each("[data-rest]", (element, k) => (element.textContent = stop.rests[k]));
      each("path.curve", (element, k) => element.setAttribute("d", stop.curves[k]));
      each("path.level", (element, k) => element.setAttribute("d", stop.levels[k]));
    };
    input.addEventListener("input", show);
    show();
    // Until now the still figure has stood in its place.
    slider.hidden = false;
    slider.closest("figure").classList.add("alive");
  }
});
