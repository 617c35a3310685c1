// The desk's box: it grows with its text, finds a passage in it, and keeps what was typed but not yet asked.

export function grow(box) {
  const { scrollTop } = box;
  box.style.height = "auto";
  box.style.height = `${box.scrollHeight + box.offsetHeight - box.clientHeight}px`;
  box.scrollTop = scrollTop;
}

/** Selects `words` where they stand after `earlier` others of the same. */
export function jumpTo(box, words, earlier) {
  const pieces = box.value.split(words);
  if (pieces.length < 2) return box.focus();
  const start = pieces.slice(0, Math.min(earlier + 1, pieces.length - 1)).join(words).length;
  // A box scrolls to its caret only as it takes the focus.
  box.blur();
  box.setSelectionRange(start, start);
  box.focus();
  box.setSelectionRange(start, start + words.length);
}

/** Each step of the tab's history has its own, so reload, Back and Forward all bring it back. */
export const unasked = {
  key() {
    if (!history.state?.step) history.replaceState({ ...history.state, step: `${Date.now()} ${Math.random()}` }, "");
    return `desk ${history.state.step}`;
  },
  get() {
    return sessionStorage.getItem(this.key());
  },
  set(lookup) {
    try {
      sessionStorage.setItem(this.key(), lookup);
    } catch {
      // The tab's storage is full. The lookup still goes into the address when it is asked.
    }
  },
  forget(lookup) {
    if (this.get() === String(lookup)) sessionStorage.removeItem(this.key());
  },
};
