// Swaps the page's content when the report changes, so that the reader keeps their place.
new EventSource("events").onmessage = async ({ data: version }) => {
  if (version === document.body?.dataset.version) return;
  const page = new DOMParser().parseFromString(await (await fetch(".")).text(), "text/html");
  const place = [scrollX, scrollY];
  const styles = document.head.querySelectorAll("style");
  for (const [k, { textContent }] of page.head.querySelectorAll("style").entries()) {
    if (styles[k].textContent !== textContent) styles[k].textContent = textContent;
  }
  document.title = page.title;
  document.body.replaceWith(page.body);
  scrollTo(...place);
};
