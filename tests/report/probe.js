// Describes, as JSON in the body, each page that the frames of this document have loaded.
addEventListener("load", () => {
  const pages = [...document.querySelectorAll("iframe")].map((frame) => frame.contentDocument);
  const leadsSomewhere = (link) => {
    const page = pages.find((page) => page.location.pathname === link.pathname);
    return link.protocol === "file:" && page && (!link.hash || page.getElementById(link.hash.slice(1)));
  };
  const describe = (page) => {
    const all = (selector) => [...page.querySelectorAll(selector)];
    const texts = (selector) => all(selector).map((it) => it.innerText.replace(/\s+/g, " "));
    all("details").forEach((it) => (it.open = true));
    return {
      heading: page.querySelector("h1").textContent,
      background: page.defaultView.getComputedStyle(page.body).backgroundColor,
      overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
      foreign: all("script, link, img, iframe, [src], [onerror]").length,
      brokenLinks: all("a").filter((link) => !leadsSomewhere(link)).map((link) => link.href),
      source: all(".line code").map((line) => line.textContent + "\n").join(""),
      tiles: texts(".tiles li"),
      notes: all(".source .note").map((note) => ({
        after: note.previousElementSibling.id,
        text: note.innerText.replace(/\s+/g, " "),
      })),
    };
  };
  document.body.textContent = JSON.stringify(pages.map(describe)).replace(
    /[<>&\u00a0]/g,
    (it) => "\\u" + it.charCodeAt(0).toString(16).padStart(4, "0"),
  );
});
