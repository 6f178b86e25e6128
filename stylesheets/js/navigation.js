"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const root = document.documentElement;
const groups = all("details[data-group]");

// Opens the groups around an element, scrolls to it, and lets the keyboard go on from there.
function reveal(element) {
  for (let group = element.closest("details"); group; group = group.parentElement.closest("details")) {
    group.open = true;
  }
  const ownGroup = element.nextElementSibling?.matches(".values") && element.nextElementSibling.querySelector("details");
  if (ownGroup) ownGroup.open = true;
  element.tabIndex = -1;
  element.focus({ preventScroll: true });
  settle(() => element.scrollIntoView());
}

// On a large page, sections get their true height only as they come into view, so scroll again.
function settle(scroll) {
  scroll();
  if (document.body.classList.contains("large")) requestAnimationFrame(() => requestAnimationFrame(scroll));
}

function revealAddress() {
  const target = byId(location.hash.slice(1).replace(/%7E/gi, "~"));
  if (target) reveal(target);
}

function setUpGroups() {
  const button = byId("toggle-groups");
  const remembered = new Set(memory.get("groups"));
  for (const group of groups) group.open = remembered.has(group.dataset.group);
  const allOpen = () => groups.every((group) => group.open);
  const relabel = () => (button.textContent = allOpen() ? "Collapse all" : "Expand all");
  relabel();
  button.hidden = !groups.length;
  document.addEventListener("toggle", oncePerFrame(relabel), true);
  button.addEventListener("click", () => {
    const open = !allOpen();
    const place = currentPlace(":not(details *)");
    for (const group of groups) group.open = open;
    relabel();
    returnTo(place);
  });

  let closed = [];
  addEventListener("beforeprint", () => {
    closed.push(...groups.filter((group) => !group.open));
    for (const group of closed) group.open = true;
  });
  addEventListener("afterprint", () => {
    for (const group of closed) group.open = false;
    closed = [];
  });
}

function clipLongUsageLists() {
  const remembered = new Set(memory.get("lists"));
  for (const eleventh of all(".used-by a:nth-of-type(11)")) {
    const list = eleventh.parentElement;
    const owner = list.closest("[id]").id;
    if (remembered.has(owner)) continue;
    const button = document.createElement("button");
    button.textContent = `Show all ${all("a", list).length}`;
    button.addEventListener("click", () => {
      list.classList.remove("clipped");
      list.querySelector("a:nth-of-type(9)").focus();
      button.remove();
      memory.set("lists", [...remembered.add(owner)]);
    });
    list.classList.add("clipped");
    list.append(button);
  }
}

// The last of some elements, in page order, that starts above the top of the view.
function lastAbove(elements, margin) {
  const line = document.querySelector("header").offsetHeight + margin;
  let [low, high] = [0, elements.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (elements[middle].getBoundingClientRect().top <= line) low = middle;
    else high = middle - 1;
  }
  return elements[low];
}

// A place is a row and its offset, not a distance from the top, so it survives edits above it.
function currentPlace(filter = "") {
  const section = lastAbove(all("main section[id]"), 40);
  const rows = all(`tr[id]:not(details:not([open]) *)${filter}`, section);
  return [lastAbove([section, ...rows], 40), section].map((element) => ({
    id: element.id,
    top: element.getBoundingClientRect().top,
  }));
}

function returnTo(place) {
  const landmark = place.find(({ id }) => byId(id));
  if (landmark) settle(() => scrollBy(0, byId(landmark.id).getBoundingClientRect().top - landmark.top));
  return Boolean(landmark);
}

function setUpAddresses() {
  addEventListener("pagehide", () => {
    memory.set("groups", groups.filter((group) => group.open).map((group) => group.dataset.group));
    memory.set("place", currentPlace());
  });
  // Following a link can open a group above, so the position that the browser remembers won't do.
  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="#"]');
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (link.hash === location.hash) revealAddress();
    else history.replaceState({ place: currentPlace() }, "");
  });
  addEventListener("hashchange", () => {
    const place = history.state?.place;
    if (place) requestAnimationFrame(() => returnTo(place));
    else revealAddress();
  });

  const arrival = performance.getEntriesByType("navigation")[0]?.type;
  const place = arrival === "reload" && memory.get("place");
  if (place && returnTo(place)) {
    // The browser restores its own idea of the position until the page has loaded.
    addEventListener("load", () => requestAnimationFrame(() => returnTo(place)));
  } else if (arrival !== "back_forward") {
    revealAddress();
  }
}

function setUpSidebar() {
  const sidebar = byId("page-sidebar");
  const button = byId("toggle-sidebar");
  const links = new Map(all('a[href^="#"]', sidebar).map((link) => [byId(link.getAttribute("href").slice(1)), link]));
  const sections = all("main section[id]").filter((section) => links.has(section));
  let current = null;

  function keepInView() {
    const [box, frame] = [current.getBoundingClientRect(), sidebar.getBoundingClientRect()];
    if (box.top < frame.top + 30 || box.bottom > frame.bottom - 30) {
      sidebar.scrollTop += box.top - frame.top - frame.height / 3;
    }
  }

  function markCurrent() {
    // The last sections can be too short to reach the top of the view.
    const atEnd = scrollY > 0 && scrollY + innerHeight >= root.scrollHeight - 2;
    const target = document.querySelector(":target")?.closest("section");
    const aimed = atEnd && links.has(target) && target.getBoundingClientRect().top > 0;
    const link = links.get(aimed ? target : lastAbove(sections, atEnd ? innerHeight : 80));
    if (link === current) return;
    current?.removeAttribute("aria-current");
    current?.closest("nav > ul > li").classList.remove("here");
    current = link;
    current.setAttribute("aria-current", "location");
    current.closest("nav > ul > li").classList.add("here");
    keepInView();
  }

  function showDrawer(open) {
    sidebar.classList.toggle("open", open);
    button.setAttribute("aria-expanded", open);
    if (open) keepInView();
  }

  sidebar.addEventListener("mouseover", ({ target }) => {
    const link = target.closest("a");
    if (link && link.scrollWidth > link.clientWidth) link.title = link.textContent;
  });
  markCurrent();
  for (const event of ["scroll", "hashchange"]) addEventListener(event, oncePerFrame(markCurrent));
  document.addEventListener("click", ({ target }) => showDrawer(target === button && !sidebar.matches(".open")));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && showDrawer(false));
}

function setUpTheme() {
  const button = byId("toggle-theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);
  const relabel = () => button.setAttribute("aria-pressed", isDark());
  relabel();
  system.addEventListener("change", relabel);
  button.addEventListener("click", () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    memory.set("theme", root.dataset.theme);
    relabel();
  });
}

// CSS cannot copy an element's text into the margins of a printed page.
function setUpRunningText() {
  if (!window.CSSMarginRule) return;
  root.classList.add("running-text");
  const margins = { "--running-header": "header .title", "--running-footer": "footer" };
  for (const [property, selector] of Object.entries(margins)) {
    const parts = [...(document.querySelector(selector)?.childNodes ?? [])].map((node) => node.textContent.trim());
    root.style.setProperty(property, `"${CSS.escape(parts.filter(Boolean).join(" · ").replace(/\s+/g, " "))}"`);
  }
}

function oncePerFrame(action) {
  let request = 0;
  return () => {
    cancelAnimationFrame(request);
    request = requestAnimationFrame(action);
  };
}

setUpGroups();
clipLongUsageLists();
setUpTheme();
setUpRunningText();
setUpAddresses();
setUpSidebar();
