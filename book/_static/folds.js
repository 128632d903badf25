// Opens the folds round the place that a link points to, which not every browser does by itself.
async function revealTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!target) return;
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  // Setting the formulas moves everything below them.
  await window.MathJax?.startup?.promise;
  target.scrollIntoView({ behavior: "instant" });
}
addEventListener("load", revealTarget);
addEventListener("hashchange", revealTarget);
