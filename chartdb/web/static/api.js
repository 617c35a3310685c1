// The forms that try each GET of the API.
const MOST_SHOWN = 100_000;

function addressOf(form) {
  let path = form.dataset.path;
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (path.includes(`{${name}}`)) path = path.replace(`{${name}}`, encodeURIComponent(value));
    else if (value) query.set(name, value);
  }
  return query.size ? `${path}?${query}` : path;
}

for (const form of document.querySelectorAll("form[data-path]")) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const address = addressOf(form);
    const [status, body] = form.querySelectorAll("output, pre");
    body.hidden = true;
    try {
      const response = await fetch(address);
      const text = JSON.stringify(await response.json(), null, 2);
      status.textContent = `GET ${address} → ${response.status}`;
      body.textContent = text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}\n…` : text;
      body.hidden = false;
    } catch {
      status.textContent = form.dataset.failed;
    }
  });
}
