// One cut-off ticks the charts down to a tier. Those that the editor added or worded stay.
const cutOff = document.getElementById("cut-off");
cutOff?.addEventListener("change", () => {
  if (!cutOff.value) return;
  for (const box of document.querySelectorAll("input[data-step]")) {
    box.checked = Number(box.dataset.step) <= Number(cutOff.value) || (box.checked && "kept" in box.dataset);
  }
  const reason = cutOff.form.elements.reason;
  if (!reason.value || reason.value === reason.dataset.filled) {
    reason.value = reason.dataset.filled = cutOff.selectedOptions[0].dataset.reason;
  }
});
