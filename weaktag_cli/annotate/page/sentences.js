// Whole sentences: correcting one, mending a cut, and tagging pasted text.
"use strict";

const editor = { sentence: null, word: 0 };
const cutter = { sentence: null, first: 0, last: 0 };
let pastedText = "";

function showWords(place, sentence, pick) {
  place.dir = sentence.direction;
  place.replaceChildren(
    ...sentence.tags.map(({ tag, by }, word) => {
      const label = by === "check" ? "in the check" : (by === "speaker" ? "✓ " : "") + tagName(tag);
      const caption = Object.assign(element("small", "", label), { dir: "ltr", lang: "en" });
      const button = element("button", `by-${by}`, element("bdi", "", sentence.words[word]), caption);
      button.onclick = () => pick(word);
      return button;
    }),
  );
}

function pickWord(word) {
  const buttons = [...byId("editor-words").children];
  editor.word = Math.max(0, Math.min(word, buttons.length - 1));
  buttons.forEach((button, k) => (button.ariaPressed = k === editor.word));
  buttons[editor.word].focus();
}

async function loadEditor(id, word) {
  const sentence = (editor.sentence = await request("sentence", { sentence: id }));
  showWords(byId("editor-words"), sentence, pickWord);
  byId("editor-translation").textContent = sentence.translation;
  byId("editor-cut").hidden = !sentence.can_mend;
  byId("editor-tags").replaceChildren(
    ...tagButtons.map(({ dataset }) => newTagButton(dataset.tag, page.examples, setTag)),
  );
  if (!byId("editor").open) byId("editor").showModal();
  pickWord(word);
}

const openEditor = (id, word) => act(() => loadEditor(id, word));

function setTag(tag) {
  const { sentence, word } = editor;
  act(async () => {
    await send("correct", { sentence: sentence.id, tags: { [word]: tag } });
    await loadEditor(sentence.id, word + 1);
  });
}

byId("clear-word").onclick = () => setTag(null);
byId("editor-cut").onclick = () => openCutter(editor.sentence, editor.word);
byId("close-editor").onclick = () => byId("editor").close();
byId("all-right").onclick = () =>
  act(async () => {
    const guesses = editor.sentence.tags.flatMap(({ tag, by }, word) => (by === "tagger" ? [[word, tag]] : []));
    await send("correct", { sentence: editor.sentence.id, tags: Object.fromEntries(guesses) });
    byId("editor").close();
  });
byId("editor").onclose = () => page.mode === "try" && tagPasted().catch((error) => say(error.message));
byId("editor").onkeydown = (event) => {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (step) pickWord(editor.word + (editor.sentence.direction === "rtl" ? -step : step));
};

function showCut(change) {
  const { sentence, first, last } = Object.assign(cutter, change);
  const tokens = sentence.tokens.slice(first, last + 1);
  showSentence(byId("cutter-sentence"), sentence, first, last);
  byId("take-before").disabled = first === 0;
  byId("take-after").disabled = last === sentence.tokens.length - 1;
  byId("typed").dir = sentence.direction;
  byId("typed").value =
    first === last
      ? tokens[0].words.map((word) => sentence.words[word]).join(" ")
      : tokens.map((token) => token.text.replaceAll(" ", "")).join("");
  byId("typed").focus();
}

function openCutter(sentence, word) {
  const token = tokenOf(sentence, word);
  byId("cutter").showModal();
  say("");
  showCut({ sentence, first: token, last: token });
}

byId("take-before").onclick = () => showCut({ first: cutter.first - 1 });
byId("take-after").onclick = () => showCut({ last: cutter.last + 1 });
byId("close-cutter").onclick = () => byId("cutter").close();
byId("typed").onkeydown = (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  byId("save-cut").click();
};
byId("save-cut").onclick = () =>
  act(async () => {
    const { sentence, first, last } = cutter;
    await send("mend", { sentence: sentence.id, first, last, typed: byId("typed").value });
    byId("cutter").close();
    if (byId("editor").open) await loadEditor(page.question.sentence.id, page.question.word);
  });

async function tagPasted() {
  const { sentences, left_out: leftOut } = await request("tag", { text: pastedText });
  const cards = sentences.map((sentence) => {
    const card = Object.assign(element("div", "words card"), { lang: document.body.dataset.lang });
    showWords(card, sentence, (word) => openEditor(sentence.id, word));
    return card;
  });
  const note = cards.length ? "Pick a word to correct it." : "There are no words in that.";
  const rest = leftOut ? ` The last ${leftOut} sentences are not shown.` : "";
  byId("tagged").replaceChildren(element("p", "note", note + rest), ...cards);
}

byId("tag-text").onclick = () => {
  pastedText = byId("pasted").value;
  act(tagPasted);
};
