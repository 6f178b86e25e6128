"use strict";

// What the page keeps across a reload. Storage can be forbidden or full, and then it keeps nothing.
const memory = {
  key: (name) => `define:${name}:${location.pathname}`,
  get(name) {
    try {
      return JSON.parse(sessionStorage.getItem(this.key(name)));
    } catch {
      return null;
    }
  },
  set(name, value) {
    try {
      sessionStorage.setItem(this.key(name), JSON.stringify(value));
    } catch {}
  },
};

// This runs in the head, so that the first paint has the right theme.
document.documentElement.classList.add("js");
if (memory.get("theme")) document.documentElement.dataset.theme = memory.get("theme");
