// What every part of the page uses. Corpus text only ever enters the page as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const query = `?token=${encodeURIComponent(new URLSearchParams(location.search).get("token"))}`;

// A reload keeps the tab's name. A duplicated tab inherits the storage, so the name is there only in between.
const tab = sessionStorage.getItem("tab") ?? Math.random().toString(36).slice(2);
sessionStorage.removeItem("tab");
addEventListener("pagehide", () => sessionStorage.setItem("tab", tab));

function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function say(text) {
  const place = [...document.querySelectorAll("dialog[open] .problem")].pop() ?? byId("message");
  for (const other of document.querySelectorAll(".problem, #message")) other.hidden = true;
  place.textContent = text;
  place.hidden = !text;
}

async function request(name, body) {
  const options = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ tab, ...body }),
  };
  let response;
  try {
    response = await fetch(`/api/${name}${query}`, options);
  } catch {
    throw new Error("Not saved: weaktag is not running. All your earlier answers are safe.");
  }
  const reply = await response.json().catch(() => ({ error: `The request failed (${response.status}).` }));
  if (!response.ok) throw Object.assign(new Error(reply.error), { status: response.status });
  return reply;
}

// One action at a time: a key pressed before the next question shows must not answer it.
async function act(action) {
  if (document.body.ariaBusy === "true") return;
  document.body.ariaBusy = "true";
  try {
    say("");
    await action();
  } catch (error) {
    say(error.message);
  } finally {
    document.body.ariaBusy = "false";
  }
}

// The sentence as it was written, with the tokens from `first` to `last` marked.
function showSentence(place, sentence, first, last) {
  const spelled = (from, to) =>
    sentence.tokens.slice(from, to).map((token) => token.text + (token.space ? " " : "")).join("");
  const marked = spelled(first, last + 1);
  place.dir = sentence.direction;
  place.replaceChildren(
    spelled(0, first),
    element("mark", "", marked.trimEnd()),
    (marked.endsWith(" ") ? " " : "") + spelled(last + 1),
  );
}

const tokenOf = (sentence, word) => sentence.tokens.findIndex((token) => token.words.includes(word));
const tagButtons = [...byId("tag-buttons").content.querySelectorAll(".tag")];
const tagButton = (tag) => tagButtons.find((button) => button.dataset.tag === tag);
const tagName = (tag) => tagButton(tag)?.querySelector("b").textContent ?? "";

function newTagButton(tag, examples, choose) {
  const button = tagButton(tag).cloneNode(true);
  button.querySelector(".examples").append(...(examples[tag] ?? []).map((word) => element("bdi", "", word)));
  button.onclick = () => choose(tag);
  return button;
}

// A Latin letter or a digit as typed; on any other keyboard, what that key is on an English one.
function keyOf(event) {
  if (/^[a-z0-9]$/i.test(event.key)) return event.key.toUpperCase();
  return /^(?:Key|Digit|Numpad)(.)$/.exec(event.code)?.[1] ?? event.key;
}

// A key presses the visible button that shows it, in the top dialog if one is open.
addEventListener("keydown", (event) => {
  const key = keyOf(event);
  const typing = event.target.matches("textarea, input:not([type=checkbox])");
  if (typing || event.repeat || event.altKey || ((event.ctrlKey || event.metaKey) && key !== "Z")) return;
  const scope = [...document.querySelectorAll("dialog[open]")].pop() ?? document.querySelector("main");
  const found = [...scope.querySelectorAll("button, label")].find(
    (control) =>
      control.getClientRects().length &&
      (control.dataset.key === key || control.querySelector("kbd")?.textContent === key),
  );
  if (found) {
    event.preventDefault();
    found.click();
  }
});
