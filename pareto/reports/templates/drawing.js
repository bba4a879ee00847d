// Draws the charts, keeps their labels apart, and fits them to the paper for printing.
const LABEL_SIDES = ["top", "bottom", "right", "left", "top-right", "bottom-left", "top-left", "bottom-right"];
const LABEL_DISTANCES = [9, 17];

// Vega can place labels, but Vega-Lite cannot ask for it. A label with no room is hidden.
function placeLabels(spec) {
  const styled = style => spec.marks?.filter(mark => [mark.style].flat().includes(style)) ?? [];
  for (const labels of styled(PLACED)) {
    labels.transform = [{
      type: "label", size: {signal: "[max(width, 1), max(height, 1)]"}, avoidMarks: styled(OBSTACLE).map(mark => mark.name),
      anchor: LABEL_DISTANCES.flatMap(() => LABEL_SIDES),
      offset: LABEL_DISTANCES.flatMap(distance => LABEL_SIDES.map(() => distance)),
    }];
  }
  return spec;
}

// Only errors are logged: Vega warns of each chart that is empty until a plan is picked.
const OPTIONS = {renderer: "svg", actions: false, logLevel: 1, patch: placeLabels};
const VIEWS = Promise.all(SPECS.map(async (spec, number) =>
  (await vegaEmbed(`#figure-${number}`, spec, OPTIONS)).view));

// A browser would shrink the screen's charts to the paper, and their text with them.
for (const moment of ["beforeprint", "afterprint"]) {
  addEventListener(moment, () => {
    document.documentElement.classList.toggle("paper", moment === "beforeprint");
    dispatchEvent(new Event("resize"));
  });
}
